#include "formats/config_draft.hpp"

#include "base/format.hpp"
#include "daemon/config.hpp"

namespace verip {
namespace {

Value draft_interfaces(const Manifest& manifest, RouterId router, const DraftOptions& options) {
  Value interfaces = Value::List();
  for (const LinkId id : manifest.links_of(router)) {
    const LinkDescription& link = manifest.link(id);
    Value interface = Value::object({{"name", interface_name(interfaces.items().size())},
                                     {"subnet", link.subnets[0].to_string()}});
    if (const Metric cost = link.end_of(router)->cost; cost != Metric(1))
      interface.set("cost", cost.value());
    if (!options.rip_key.is_null()) interface.set("keys", Value::List{options.rip_key});
    interfaces.push_back(std::move(interface));
  }
  // The router's own address is expected on the loopback interface.
  interfaces.push_back(Value::object({{"name", "lo"}, {"passive", true}}));
  return interfaces;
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
    if (prefix.family() == Family::ipv4) prefixes.push_back(prefix.to_string());
  }
  if (!prefixes.empty()) config.set("originate", prefixes);

  if (const auto& timers = options.timers) {
    config.set("timers", Value::object({{"update", to_seconds(timers->update)},
                                        {"timeout", to_seconds(timers->timeout)},
                                        {"garbage", to_seconds(timers->garbage)}}));
  }
  if (!options.defence_settings.is_null()) config.set("defence", options.defence_settings);
  config.set("interface", draft_interfaces(manifest, router, options));
  return config;
}

}  // namespace verip
