// What rip-tp and its baseline share: settings, and what a claim's probes have shown.
#pragma once

#include "defence/published/shared/prober.hpp"
#include "document/field.hpp"

namespace verip::rip_tp {

struct ProbeSettings {
  Duration hop_delay = 50ms;
  unsigned attempts = 3;  // Silent probes in a row that count as a failure.
};

ProbeSettings read_probe_settings(const Field& table);

// The probes of one claim so far: whether they refute it, and for long enough to raise an alert.
class ProbeSession {
 public:
  enum class Outcome : std::uint8_t { passed, undecided, failed };

  Outcome record(const Prober::Report& report, const ProbeSettings& settings,
                 const DefenceContext& context);
  void fail(std::string reason);

  bool has_failed() const { return !reason_.empty(); }
  Verdict refusal(const DefenceContext& context, const Claim& claim) const;

 private:
  std::string reason_;
  unsigned timeouts_ = 0;
  Time failing_since_ = never;
  bool alarming_ = false;
};

}  // namespace verip::rip_tp
