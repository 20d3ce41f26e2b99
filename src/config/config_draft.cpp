#include "config/config_draft.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "config/config.hpp"

namespace verip {
namespace {

// RIPng takes no keys, so each family has entries of its own.
void draft_interfaces(const Manifest& manifest, RouterId router, const DraftOptions& options,
                      Family family, Value& interfaces) {
  const auto add = [&](Value interface) {
    if (family == Family::ipv6) interface.set("family", "ipv6");
    interfaces.push_back(std::move(interface));
  };
  std::size_t position = 0;
  for (const LinkId id : manifest.links_of(router)) {
    const LinkDescription& link = manifest.link(id);
    const std::string name = interface_name(position++);
    const auto subnet = std::ranges::find(link.subnets, family, &Prefix::family);
    if (subnet == link.subnets.end()) continue;
    Value interface = Value::object({{"name", name}, {"subnet", subnet->to_string()}});
    if (const Metric cost = link.end_of(router)->cost; cost != Metric(1))
      interface.set("cost", cost.value());
    if (!options.rip_key.is_null() && family == Family::ipv4)
      interface.set("keys", Value::List{options.rip_key});
    if (options.bfd_interval)
      interface.set("bfd", Value::object({{"interval", to_seconds(*options.bfd_interval)}}));
    add(std::move(interface));
  }
  // The router's own address is expected on the loopback interface.
  add(Value::object({{"name", "lo"}, {"passive", true}}));
}

}  // namespace

std::string interface_name(std::size_t position) { return fmt::format("e{}", position); }

Value draft_config(const Manifest& manifest, RouterId router, const DraftOptions& options) {
  Value config = Value::object({{"format", config_format},
                                {"router", manifest.name(router)},
                                {"manifest", options.manifest_file}});
  if (!options.private_key_file.empty()) config.set("private_key_file", options.private_key_file);
  config.set("defences", options.defences);
  if (options.mode == Mode::monitor) config.set("mode", "monitor");

  std::vector<std::string> prefixes;
  for (const Prefix& prefix : manifest.router(router).prefixes) {
    if (std::ranges::count(options.families, prefix.family()) != 0)
      prefixes.push_back(prefix.to_string());
  }
  if (!prefixes.empty()) config.set("originate", prefixes);

  if (const auto& timers = options.timers) {
    config.set("timers",
               Value::object(
                   {{"update", to_seconds(timers->update)},
                    {"timeout", to_seconds(timers->timeout)},
                    {"garbage", to_seconds(timers->garbage)},
                    {"triggered", options.triggering == Triggering::fast ? "fast" : "rfc2453"}}));
  }
  if (!options.defence_settings.is_null()) config.set("defence", options.defence_settings);
  Value& interfaces = config.set("interface", Value::List());
  for (const Family family : options.families)
    draft_interfaces(manifest, router, options, family, interfaces);
  return config;
}

}  // namespace verip
