// Running the real programs, as a user would.
#pragma once

#include "research/lab/routing_daemon.hpp"

namespace verip {

struct Finished {
  int status = 0;
  std::string out;
  std::string err;

  Value json() const { return parse_json({"the output", out}); }
};

Finished run_command(const std::vector<std::string>& arguments);
Finished run_verip(std::vector<std::string> arguments);
// Runs `verip`, with `words` split into arguments at white space.
Finished verip_with(std::string_view words);

struct Footprint {
  std::size_t heap_kib = 0;  // Resident memory that no file backs.
  std::size_t descriptors = 0;
  double cpu_seconds = 0;
};
Footprint footprint_of(const Process& process);

// Polls until `condition` holds. False if it never does.
bool eventually(const std::function<bool()>& condition, Duration patience = 30s);

// Writes veripd.toml, after "format = 1", and starts veripd.
std::unique_ptr<Veripd> start_veripd(Machine& machine, std::string_view toml);
// Writes the same file without starting veripd, as before a reload.
void write_veripd_config(Machine& machine, std::string_view toml);
// `ip route show proto rip` for one prefix, or for all.
std::string kernel_routes(Machine& machine, std::string_view prefix = {});
bool has_kernel_route(Machine& machine, std::string_view prefix, std::string_view gateway);

}  // namespace verip
