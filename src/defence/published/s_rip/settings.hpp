#pragma once

#include "defence/published/shared/partial_deployment.hpp"
#include "document/field.hpp"

namespace verip::s_rip {

// What a claim from a neighbour of high reputation needs.
enum class HighReputation : std::uint8_t {
  ask_one_more,  // The paper.
  trust,         // The thesis.
};

struct Settings {
  double low_threshold = 0.1;   // θ1
  double high_threshold = 0.9;  // θ2
  double initial_reputation = 0.5;
  double conflict_score = 0;  // The thesis has 0.25.
  Duration reputation_reset = 2s;
  HighReputation high_reputation = HighReputation::ask_one_more;
  PlainRouters plain_routers = PlainRouters::accept;
  bool challenge = true;
  Duration query_timeout = 1s;

  bool checks_are_off() const { return high_threshold == 0; }
};

Settings read_settings(const Field& table);

}  // namespace verip::s_rip
