// What the experiments read off a simulation.
#pragma once

#include "research/sim/simulation.hpp"

namespace verip::reproduce {

// The type of a side-channel datagram's first record. Empty for any other packet.
std::optional<wire::RecordType> first_record(const SimPacket& packet);

// Summed over the routers. See DefenceContext::tally().
double total_tally(const NetworkSetup& setup, const Simulation& simulation, std::string_view name);

// A scenario's defence_settings, as --set would make them.
Value settings_for(const std::string& defence, std::initializer_list<Value::Member> settings);

}  // namespace verip::reproduce
