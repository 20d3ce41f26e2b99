#include "cli/live_sensor.hpp"

#include <syslog.h>
#include <unistd.h>

#include <csignal>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/common.hpp"
#include "cli/sensor_options.hpp"
#include "cli/sensor_peers.hpp"
#include "cli/sensor_report.hpp"
#include "control/prometheus.hpp"
#include "kernel/unix_socket.hpp"
#include "manifest/key_file.hpp"
#include "os/files.hpp"
#include "os/privileges.hpp"

namespace verip {
namespace {

// A finding that goes on is announced again after this many update intervals.
constexpr int intervals_between_reminders = 20;

const SensorDescription* find_own_entry(const Arguments& arguments, const Manifest* manifest) {
  if (arguments.has("--name") != arguments.has("--private-key"))
    throw Error("--name and --private-key go together");
  if (!arguments.has("--name")) return nullptr;
  if (!manifest) throw Error("--name needs --manifest");
  std::vector<std::string> names;
  for (const SensorDescription& sensor : manifest->description().sensors) {
    if (sensor.name == arguments.text("--name")) return &sensor;
    names.push_back(sensor.name);
  }
  throw Error(names.empty() ? "--name: the manifest has no [[sensor]]"
                            : "--name: " + unknown_name("sensor", arguments.text("--name"), names));
}

// `verip sensor`: feeds a live capture to a sensor::Monitor, and prints and logs what that reports.
class LiveSensor {
 public:
  explicit LiveSensor(const Arguments& arguments)
      : manifest_(read_manifest_option(arguments)),
        settings_(read_sensor_settings(arguments)),
        as_json_(arguments.has("--json")),
        reports_([this](const sensor::Report& report) { announce(report); },
                 intervals_between_reminders * settings_.update) {
    if (manifest_) model_.emplace(*manifest_);
    join_other_sensors(arguments);
    monitor_.emplace(settings_, model_ ? &*model_ : nullptr,
                     peers_ ? &peers_->pending_queries() : nullptr, reports_, secure_random_u64());
    open_outputs(arguments);
    capture_.emplace(arguments.text("INTERFACE"));
    if (!capture_->warning().empty()) print_note(capture_->warning());
    const auto user = become_user(arguments.has("--user") ? std::optional(arguments.text("--user"))
                                                          : std::nullopt);
    keep_only({});
    print_note(
        fmt::format("listening on {}{}", arguments.text("INTERFACE"), user ? " as " + *user : ""));
    notify_service_manager("READY=1");
  }

  void run() {
    if (!capture_ || !monitor_) return;
    bool is_running = true;
    loop_.watch_signals({SIGINT, SIGTERM}, [&](int) { is_running = false; });
    const FrameHandler take = [this, &monitor = *monitor_](const Frame& frame) {
      if (const auto packet = find_rip_packet(frame, monotonic_now())) {
        ++packets_;
        monitor.observe(*packet);
      }
    };
    loop_.watch(capture_->fd(), EventLoop::Wait::readable,
                [&take, &capture = *capture_] { capture.read(take); });
    Time next_round = monotonic_now();
    while (is_running) {
      const Time next_poll = capture_->must_be_polled() ? monotonic_now() + 200ms : never;
      loop_.run_once(
          std::min({next_round, next_poll, peers_ ? peers_->pending_queries().deadline() : never}));
      if (next_poll != never) capture_->read(take);
      const Time now = monotonic_now();
      if (peers_) peers_->pending_queries().advance(now);
      if (peers_ && peers_->pending_queries().poll_completed()) monitor_->resume_verifications(now);
      if (now < next_round) continue;
      next_round = now + settings_.update / 2;
      monitor_->advance(now);
    }
  }

 private:
  void join_other_sensors(const Arguments& arguments) {
    settings_.silence_is_failure =
        arguments.choice("--silence", {"unverified", "unavailable"}, "unavailable") == 1;
    const SensorDescription* self = find_own_entry(arguments, manifest_.get());
    if (!self) return;
    settings_.link = manifest_->link_with(self->subnet);
    peers_ = std::make_unique<SensorPeers>(
        *manifest_, *self, read_key_file(read_text_file(arguments.text("--private-key"))),
        static_cast<std::uint16_t>(
            arguments.integer("--port", 1, 65535).value_or(default_sensor_port)),
        settings_.update, loop_, [this](const sensor::Question& question) {
          return monitor_ ? monitor_->answer(question, monotonic_now()) : sensor::Answer();
        });
  }

  void open_outputs(const Arguments& arguments) {
    if (arguments.has("--syslog") || arguments.has("--syslog-socket")) {
      syslog_path_ = arguments.text("--syslog-socket", "/dev/log");
      if (!send_unix_datagram(syslog_path_, syslog_line(LOG_INFO, "started")))
        throw errno_error("cannot write to the syslog socket " + in_quotes(syslog_path_));
    }
    const auto address = Address::parse(arguments.text("--metrics-address", "127.0.0.1"));
    if (!address) throw Error("--metrics-address: that is not an IP address");
    if (const auto port = arguments.integer("--metrics-port", 1, 65535))
      metrics_.emplace(*address, static_cast<std::uint16_t>(*port), loop_,
                       [this] { return metrics_text(); });
  }

  // RFC 3164 §4.1.
  static std::string syslog_line(int severity, std::string_view text) {
    return fmt::format("<{}>verip-sensor[{}]: {}", LOG_DAEMON | severity, ::getpid(), text);
  }

  void announce(const sensor::Report& report) {
    const bool is_advice = sensor::is_advice(report.check);
    Value document = report_document(report, wall_now() - monotonic_now().time_since_epoch());
    document.set("kind", is_advice ? "advice" : "finding");
    if (as_json_) {
      print_json(document);
    } else {
      fmt::print("{} {}\n", is_advice ? "advice " : "FINDING", report_line(document));
    }
    std::fflush(stdout);
    if (!syslog_path_.empty())
      send_unix_datagram(syslog_path_,
                         syslog_line(is_advice ? LOG_NOTICE : LOG_WARNING, report_line(document)));
  }

  std::string metrics_text() const {
    Exposition out;
    out.single("sensor_packets_total", "RIP packets seen.", packets_);
    out.single("sensor_dropped_frames_total",
               "Frames that the kernel dropped before they were read.",
               capture_ ? capture_->dropped() : 0);
    out.single("sensor_bad_messages_total", "Messages from other sensors that were dropped.",
               peers_ ? peers_->bad_messages() : 0);
    out.begin("sensor_findings_total", "Findings, with their repeats.");
    for (auto check = sensor::Check{}; !is_advice(check);
         check = id_at<sensor::Check>(raw(check) + 1))
      out.add(reports_.total(check), {label("check", std::string(name_of(check)))});
    if (!monitor_) return out.take();
    // Unknown senders share one label, so that forged addresses cannot create new time series.
    std::map<std::string, std::pair<std::uint64_t, std::uint64_t>> routes;
    for (const auto& [key, speaker] : monitor_->speakers()) {
      auto& [all, verified] = routes[speaker.router() ? speaker.name : ""];
      all += speaker.reachable;
      verified += std::ranges::count_if(speaker.routes,
                                        [](const auto& route) { return route.second.is_verified; });
    }
    out.begin("sensor_routes", "Reachable routes that a router advertises.");
    for (const auto& [name, counts] : routes) out.add(counts.first, {label("router", name)});
    out.begin("sensor_verified_routes",
              "Of those, the ones whose whole path the sensors have verified.");
    for (const auto& [name, counts] : routes) out.add(counts.second, {label("router", name)});
    return out.take();
  }

  EventLoop loop_;
  std::unique_ptr<const Manifest> manifest_;
  sensor::Settings settings_;
  bool as_json_;
  sensor::Reports reports_;
  std::optional<sensor::CostModel> model_;
  std::unique_ptr<SensorPeers> peers_;
  std::optional<sensor::Monitor> monitor_;
  std::optional<MetricsServer> metrics_;
  std::optional<LiveCapture> capture_;
  std::string syslog_path_;
  std::uint64_t packets_ = 0;
};

}  // namespace

int run_live_sensor(const Arguments& arguments) {
  LiveSensor(arguments).run();
  return 0;
}

}  // namespace verip
