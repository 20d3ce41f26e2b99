#include "config/interface_reader.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip {
namespace {

void read_scope(const Field& field, InterfaceConfig& config) {
  if (!field.find("network")) field.at("name");  // Throws if that is missing too.
  if (const auto name = field.find("name")) {
    config.name = name->text();
    if (config.names_one_interface()) require_interface_name(*name);
  }
  if (const auto families = field.find("family")) {
    config.ipv4 = false;
    for (const Field& family : families->items())
      (read_family(family) == Family::ipv4 ? config.ipv4 : config.ipv6) = true;
    if (!config.ipv4 && !config.ipv6) families->fail("the list is empty; use enabled = false");
  }
  for (const Field& network : field.items("network")) {
    config.networks.push_back(network.prefix());
    if (network.prefix().family() == Family::ipv6 && !config.ipv6)
      network.fail("an IPv6 network needs family = \"ipv6\"");
  }
  if (config.networks.empty() && field.find("network"))
    field.at("network").fail("the list is empty; remove the key to take every address");
  if (const auto enabled = field.find("enabled")) config.enabled = enabled->boolean();
  if (const auto subnet = field.find("subnet")) config.subnet = subnet->prefix();
}

Versions read_versions(const Field& field) {
  Versions versions{false, false};
  for (const Field& version : field.items())
    (version.integer(1, 2) == 1 ? versions.v1 : versions.v2) = true;
  return versions;
}

void read_protocol_settings(const Field& field, InterfaceConfig& config) {
  for (const auto& [key, setting] :
       {std::pair("passive", &config.passive), std::pair("broadcast", &config.broadcast),
        std::pair("demand_circuit", &config.demand_circuit),
        std::pair("auto_summary", &config.auto_summary),
        std::pair("summary_discard", &config.summary_discard),
        std::pair("unnumbered", &config.unnumbered)}) {
    if (const auto flag = field.find(key)) *setting = flag->boolean();
  }
  for (const Field& neighbour : field.items("neighbours"))
    config.neighbours.push_back(neighbour.address());
  for (const Field& endpoint : field.items("tunnel_endpoints"))
    config.tunnel_endpoints.push_back(endpoint.address());
  if (const auto mode = field.find("split_horizon"))
    config.split_horizon = mode->choice<SplitHorizon>({"poisoned-reverse", "simple", "off"});
  if (const auto versions = field.find("send_version")) config.send = read_versions(*versions);
  if (const auto versions = field.find("receive_version"))
    config.receive = read_versions(*versions);
  if (config.demand_circuit && config.send.v1 && config.send.v2)
    field.fail("a demand circuit sends one version");
  if (const auto rate = field.find("packets_per_second"))
    config.packets_per_second = static_cast<unsigned>(rate->integer(10, 1'000'000));
  if (const auto update = field.find("update"))
    config.update = update->seconds(min_timer_seconds, max_update_seconds);
  if (const auto timeout = field.find("timeout"))
    config.timeout = timeout->seconds(min_timer_seconds, max_timeout_seconds);
  require_timeout_after_update(field, config.update, config.timeout);
}

void read_route_settings(const Field& field, InterfaceConfig& config, Policies& policies) {
  if (const auto cost = field.find("cost")) config.cost = cost->metric();
  if (const auto offset = field.find("offset_in"))
    config.cost = config.cost + Metric(offset->integer(0, 15));
  if (const auto offset = field.find("offset_out"))
    config.offset_out = Metric(offset->integer(0, 15));
  for (const Field& summary : field.items("summaries"))
    config.summaries.push_back(summary.prefix());
  if (const auto limit = field.find("max_routes"))
    config.max_routes = limit->integer(1, 1'000'000'000);
  for (auto& policy : policies.chain(field, "import"))
    config.import_policy.push_back(std::move(policy));
  for (auto& policy : policies.chain(field, "export"))
    config.export_policy.push_back(std::move(policy));
}

}  // namespace

void require_interface_name(const Field& field) {
  const std::string name = field.text();
  if (!name.empty() && name.size() <= 15 && name.find_first_of("/: \t\n") == std::string::npos &&
      name != "." && name != "..")
    return;
  field.fail(
      fmt::format("{} cannot name an interface: it takes 1 to 15 bytes, and no space, ':' or '/'",
                  in_quotes(name)));
}

void require_timeout_after_update(const Field& field, Duration update, Duration timeout) {
  if (timeout > update) return;
  field.fail(fmt::format(
      "timeout ({} s) must be longer than update ({} s), or routes expire between updates",
      to_seconds(timeout), to_seconds(update)));
}

InterfaceConfig read_interface(const Field& field, InterfaceConfig config, Policies& policies) {
  field.allow_only(
      {"name", "network", "family", "enabled", "subnet",
       // The link.
       "unnumbered", "tunnel_endpoints", "bfd",
       // Metrics.
       "cost", "offset_in", "offset_out",
       // Sending and receiving.
       "passive", "neighbours", "split_horizon", "send_version", "receive_version", "broadcast",
       "demand_circuit", "auto_summary", "summaries", "summary_discard", "import", "export",
       // Timers, limits and authentication.
       "update", "timeout", "max_routes", "packets_per_second", "keys", "last_key_expiry"});
  read_scope(field, config);
  read_protocol_settings(field, config);
  read_route_settings(field, config, policies);
  if (const auto policy = field.find("last_key_expiry"))
    config.last_key_expiry = policy->choice<LastKeyExpiry>({"keep-using", "stop"});
  if (config.keys.empty()) return config;
  // Keys that silently did not apply would be worse than none.
  if (config.ipv6)
    field.at("keys").fail("RIPng has no authentication; give IPv6 an [[interface]] of its own");
  if (config.send.v1)
    field.at("keys").fail("version 1 has no authentication; set send_version = 2");
  return config;
}

}  // namespace verip
