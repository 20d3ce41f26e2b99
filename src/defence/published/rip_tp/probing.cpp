#include "defence/published/rip_tp/probing.hpp"

#include "base/format.hpp"
#include "defence/shared/suspects.hpp"

namespace verip::rip_tp {

ProbeSettings read_probe_settings(const Field& table) {
  ProbeSettings settings;
  if (const auto field = table.find("hop_delay")) settings.hop_delay = field->seconds(0.001, 10);
  if (const auto field = table.find("attempts"))
    settings.attempts = static_cast<unsigned>(field->integer(1, 100));
  return settings;
}

ProbeSession::Outcome ProbeSession::record(const Prober::Report& report,
                                           const ProbeSettings& settings,
                                           const DefenceContext& context) {
  if (report.result == ProbeResult::arrived || report.result == ProbeResult::unknown) {
    *this = {};
    return Outcome::passed;
  }
  // Any router on the way there or back can cause a timeout, so timeouts alone raise no alert.
  if (report.result == ProbeResult::timed_out) {
    if (++timeouts_ < settings.attempts) return Outcome::undecided;
    if (!alarming_) fail("probes get no reply");
    return Outcome::failed;
  }
  const bool is_too_far = report.result == ProbeResult::ttl_exceeded;
  reason_ = is_too_far ? fmt::format("a probe with that many hops ended at {}", report.reporter)
                       : fmt::format("a probe found no route at {}", report.reporter);
  timeouts_ = 0;
  failing_since_ = std::min(failing_since_, context.now());
  // A route to a router that has died is advertised until it times out.
  const Duration patience = convergence_time(context.config()) +
                            (is_too_far ? Duration() : context.config().timers.timeout);
  alarming_ = context.now() - failing_since_ >= patience;
  return Outcome::failed;
}

void ProbeSession::fail(std::string reason) { reason_ = std::move(reason); }

Verdict ProbeSession::refusal(const DefenceContext& context, const Claim& claim) const {
  std::string reason =
      fmt::format("{} claims metric {}, but {}", context.links().name_of(claim.neighbour),
                  claim.entry.metric, reason_);
  if (!alarming_) return Verdict::refuse(std::move(reason));
  return Verdict::refuse_and_alert(std::move(reason), possible_origins(context, claim));
}

}  // namespace verip::rip_tp
