// Starts each RIP implementation that the benchmark compares, and reads what it has used.
#pragma once

#include "research/lab/routing_daemon.hpp"

namespace verip {

enum class Implementation : std::uint8_t { veripd, bird, frr, veripd_with_strict };

// With default settings and no authentication.
std::unique_ptr<RoutingDaemon> start_implementation(Implementation implementation, Machine& machine,
                                                    const std::vector<std::string>& interfaces);

// Summed over every process on the machine: FRR has two, and so has veripd.
struct Usage {
  double cpu_seconds = 0;  // User and system, of all threads.
  double peak_mebibytes = 0;
};
Usage usage_of(const Machine& machine);

// The prefixes in the kernel's main table, from the kernel's statistics. Listing the routes would
// disturb the measurement.
std::size_t kernel_prefix_count(const Machine& machine);

}  // namespace verip
