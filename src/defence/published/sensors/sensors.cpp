#include "defence/published/sensors/sensors.hpp"

#include "defence/published/shared/requirements.hpp"
#include "defence/shared/suspects.hpp"
#include "router/defence_context.hpp"
#include "sensor/monitor.hpp"

namespace verip::sensors {
namespace {

struct Options {
  Duration patience{};
  bool costs_are_exact = true;
  bool silence_is_failure = false;
};

class Sensors final : public Defence, sensor::SensorTransport {
 public:
  Sensors(DefenceContext& context, const Options& options)
      : context_(context),
        options_(options),
        model_(context.manifest()),
        pending_queries_(context.manifest(), *this, context.config().timers.update),
        reports_([this](const sensor::Report& report) { announce(report); },
                 20 * context.config().timers.update),
        next_round_(context.now()) {
    context.hooks().packet_received.add(std::bind_front(&Sensors::on_packet, this, false));
    context.hooks().packet_sent.add(std::bind_front(&Sensors::on_packet, this, true));
    context_.wake_by(next_round_);
  }

  Verdict judge(const Claim& /*claim*/) override { return Verdict::accept(); }

  void on_packet(bool is_own, const RipInterface& rip_interface, const Datagram& datagram) {
    if (!rip_interface.link) return;
    monitor_on(rip_interface, *rip_interface.link)
        .observe({++frames_,
                  context_.now(),
                  {{datagram.source, datagram.destination, datagram.ttl},
                   datagram.source_port,
                   datagram.destination_port,
                   datagram.payload}},
                 !is_own);
    if (!is_own) context_.wake_by(pending_queries_.deadline());
  }

  void on_neighbour_lost(const Neighbour& neighbour) override {
    const RipInterface& rip_interface = *neighbour.rip_interface;
    if (rip_interface.link && !rip_interface.interface->state.up)
      monitor_on(rip_interface, *rip_interface.link).lose_link();
  }

  void on_timer() override {
    const Time now = context_.now();
    pending_queries_.advance(now);
    const bool has_completed = pending_queries_.poll_completed();
    for (auto& [key, monitor] : monitors_) {
      if (has_completed) monitor.resume_verifications(now);
      if (now >= next_round_) monitor.advance(now);
    }
    if (now >= next_round_) next_round_ = now + context_.config().timers.update;
    context_.wake_by(std::min(next_round_, pending_queries_.deadline()));
  }

  Reception on_message(const Message& message) override {
    const Manifest& manifest = context_.manifest();
    if (message.record.type == sensor::answer_record) {
      context_.wake_by(context_.now() + 10ms);  // Answers come in groups.
      const auto is_on = [&](LinkId link) {
        return manifest.link(link).end_of(message.sender) != nullptr;
      };
      return pending_queries_.process_answer(message.record.value, is_on, context_.now())
                 ? Reception::taken
                 : Reception::malformed;
    }
    if (message.record.type != sensor::question_record) return Reception::not_mine;
    const auto answer = sensor::answer_question(
        manifest, message.record.value, [this](const sensor::Question& question) {
          return answer_locally(question).value_or(sensor::Answer());
        });
    if (answer)
      context_.side_channel().send_routed(message.sender, {sensor::answer_record, *answer});
    return answer ? Reception::taken : Reception::malformed;
  }

 private:
  sensor::Monitor& monitor_on(const RipInterface& rip_interface, LinkId link) {
    if (const auto known = monitors_.find({link, rip_interface.family()}); known != monitors_.end())
      return known->second;
    const InterfaceConfig& config = rip_interface.config();
    sensor::Settings settings{config.update,
                              config.timeout,
                              options_.patience,
                              options_.costs_are_exact,
                              options_.silence_is_failure,
                              {},
                              link};
    for (const KeyConfig& key : config.keys) settings.keys.push_back(key.key);
    return monitors_
        .try_emplace({link, rip_interface.family()}, std::move(settings), &model_,
                     &pending_queries_, reports_, context_.nonce())
        .first->second;
  }

  void announce(const sensor::Report& report) {
    if (!is_advice(report.check))
      context_.alert(report.source,
                     report.prefix.value_or(Prefix::everything(report.source.family())),
                     report.claim.value_or(Metric::infinity()), report.sentence, report.suspects);
  }

  bool is_sensor(RouterId router) const {
    return context_.manifest().router(router).public_key.has_value();
  }

  bool has_sensor(LinkId link) const override {
    return context_.config().private_key &&
           std::ranges::any_of(context_.manifest().link(link).ends,
                               [this](const LinkEnd& end) { return is_sensor(end.router); });
  }

  std::optional<sensor::Answer> answer_locally(const sensor::Question& question) const override {
    if (!context_.manifest().link(question.step.link).end_of(context_.self())) return std::nullopt;
    sensor::Answer best;
    for (const auto& [key, monitor] : monitors_) {
      const bool is_other_family = question.prefix && question.prefix->family() != key.second;
      if (key.first == question.step.link && !is_other_family &&
          best.state != sensor::LinkState::up)
        best = monitor.answer(question, context_.now());
    }
    return best;
  }

  // Of the link's ends, the router in question knows best what it sends.
  void send(const sensor::Question& question, ByteView record) override {
    const std::vector<LinkEnd>& ends = context_.manifest().link(question.step.link).ends;
    const auto other =
        std::ranges::find_if(ends, [this](const LinkEnd& end) { return is_sensor(end.router); });
    if (other != ends.end())
      context_.side_channel().send_routed(
          is_sensor(question.step.router) ? question.step.router : other->router,
          {sensor::question_record, record});
  }

  std::uint64_t nonce() override { return context_.nonce(); }

  DefenceContext& context_;
  Options options_;
  sensor::CostModel model_;
  sensor::PendingQueries pending_queries_;
  sensor::Reports reports_;
  std::map<std::pair<LinkId, Family>, sensor::Monitor> monitors_;
  std::uint64_t frames_ = 0;
  Time next_round_;
};

DefenceFactory configure(const Field& table, const RouterConfig& router) {
  table.allow_only({"patience", "exact_costs", "silence"});
  Options options{convergence_time(router)};
  if (const auto field = table.find("patience")) options.patience = field->seconds(0, 86400);
  if (const auto field = table.find("exact_costs")) options.costs_are_exact = field->boolean();
  if (const auto field = table.find("silence"))
    options.silence_is_failure = field->choice({"unverified", "unavailable"}) == 1;
  if (options.costs_are_exact) require_exact_metrics("sensors with exact_costs", table, router);
  return [options](DefenceContext& context) { return std::make_unique<Sensors>(context, options); };
}

}  // namespace

DefenceKind kind() {
  return {.name = "sensors",
          .summary = "watch each link and report, but refuse nothing",
          .needs_manifest = true,
          .uses_side_channel = true,
          .can_use_keys = true,
          .configure = configure};
}

}  // namespace verip::sensors
