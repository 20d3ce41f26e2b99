#include "cli/commands.hpp"
#include "cli/common.hpp"
#include "cli/sensor_options.hpp"
#include "cli/sensor_report.hpp"

namespace verip {
namespace {

constexpr std::size_t max_listed_changes = 10'000;

// Runs a sensor over a capture file, with the frames' timestamps as its clock.
class Audit {
 public:
  Audit(const sensor::Settings& settings, const Manifest* manifest)
      : interval_(settings.update),
        model_(manifest ? std::make_unique<sensor::CostModel>(*manifest) : nullptr),
        monitor_(settings, model_.get(), nullptr, reports_, secure_random_u64()) {
    monitor_.on_change = [this](const sensor::Change& change) {
      if (++change_count_ <= max_listed_changes) changes_.push_back(change);
    };
  }

  void take(const Frame& frame) {
    ++frames_;
    // Merged captures and corrected clocks run backwards at times.
    now_ = std::max(now_, Time(frame.time.time_since_epoch()));
    if (now_ >= next_round_) {
      next_round_ = now_ + interval_ / 2;
      monitor_.advance(now_);
    }
    if (const auto packet = find_rip_packet(frame, now_)) {
      ++packets_;
      monitor_.observe(*packet);
    }
  }

  Value finish() {
    monitor_.advance(now_);
    Value::List findings;
    Value::List advice;
    Value::List changes;
    for (const sensor::Report& report : reports_.all())
      (is_advice(report.check) ? advice : findings).push_back(report_document(report, {}));
    for (const sensor::Change& change : changes_) changes.push_back(change_document(change, {}));
    Value document;
    document.set("findings", std::move(findings));
    document.set("advice", std::move(advice));
    document.set("routers", speakers_document(monitor_));
    document.set("changes", std::move(changes));
    document.set("summary", Value::object({{"frames", frames_},
                                           {"packets", packets_},
                                           {"changes", change_count_},
                                           {"findings_left_out", reports_.left_out()}}));
    return document;
  }

 private:
  Duration interval_;
  std::unique_ptr<sensor::CostModel> model_;
  sensor::Reports reports_;
  sensor::Monitor monitor_;
  std::vector<sensor::Change> changes_;
  std::uint64_t change_count_ = 0;
  std::uint64_t frames_ = 0;
  std::uint64_t packets_ = 0;
  Time now_;
  Time next_round_;
};

int run_audit_command(const Arguments& arguments) {
  const auto manifest = read_manifest_option(arguments);
  Audit audit(read_sensor_settings(arguments), manifest.get());
  const std::string warning =
      read_capture(arguments.text("CAPTURE"), [&](const Frame& frame) { audit.take(frame); });
  const Value result = audit.finish();
  print_result(arguments, result, arguments.has("--json") ? "" : audit_text(result));
  if (!warning.empty()) print_note("warning: " + warning);
  if (result["summary"]["packets"].number() == 0) {
    print_note("the capture holds no RIP");
  } else if (!manifest) {
    print_note("without --manifest, owners and metrics are not checked");
  }
  return result["findings"].items().empty() ? 0 : exit_findings;
}

}  // namespace

Command audit_command() {
  std::vector<Option> options = sensor_options();
  options.insert(options.begin(), capture_option());
  return {"audit", "Look for false routes in a capture; exit 1 if there are findings",
          "verip audit link.pcap --manifest network.toml", std::move(options), run_audit_command};
}

}  // namespace verip
