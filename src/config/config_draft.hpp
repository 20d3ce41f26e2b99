// Writes a router's veripd.toml from what a manifest says about it. The simulator, the lab and
// `verip manifest make` all configure their routers this way.
#pragma once

#include "document/value.hpp"
#include "router/config.hpp"

namespace verip {

struct DraftOptions {
  std::string manifest_file = "network.toml";
  std::string private_key_file;  // Empty for none.
  std::vector<std::string> defences;
  Value defence_settings;  // By the defence's name.
  Mode mode = Mode::enforce;
  std::vector<Family> families = {Family::ipv4};
  std::optional<Timers> timers;
  Triggering triggering = Triggering::fast;
  Value rip_key;                         // An entry of `keys`, for every interface; or null.
  std::optional<Duration> bfd_interval;  // For every interface but the loopback.
};

// e0, e1 and so on, in the order of Manifest::links_of().
std::string interface_name(std::size_t position);

Value draft_config(const Manifest& manifest, RouterId router, const DraftOptions& options);

}  // namespace verip
