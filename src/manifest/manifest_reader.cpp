#include <algorithm>
#include <map>
#include <set>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "document/field.hpp"
#include "manifest/manifest_file.hpp"

namespace verip {
namespace {

Range read_range(const Field& field) {
  if (!field.is_table()) return {field.prefix(), address_bits(field.prefix().family())};
  field.allow_only({"prefix", "max_length"});
  const Prefix block = field.at("prefix").prefix();
  const auto longest = field.at("max_length").integer(block.length(), address_bits(block.family()));
  return {block, static_cast<unsigned>(longest)};
}

// Reads a manifest and checks that it is consistent: no name, key, address or subnet used twice.
class ManifestReader {
 public:
  NetworkDescription read(const Field& root) {
    root.require_format(manifest_format);
    root.allow_only({"format", "serial", "signature", "router", "link", "sensor"});
    if (const auto serial = root.find("serial")) network_.serial = serial->integer(0, INT64_MAX);
    if (const auto signature = root.find("signature")) {
      network_.signature = crypto::Signature::parse(signature->text());
      if (!network_.signature)
        signature->fail("this is not a signature; make one with `verip manifest sign`");
    }
    for (const Field& router : root.items("router")) read_router(router);
    if (network_.routers.empty()) root.fail("the manifest has no [[router]]");
    for (const Field& link : root.items("link")) read_link(link);
    for (const Field& sensor : root.items("sensor")) read_sensor(sensor);
    return std::move(network_);
  }

 private:
  void read_router(const Field& field) {
    field.allow_only({"name", "address", "public_key", "prefixes", "ranges", "summaries", "border",
                      "trusted", "adjusts_metrics"});
    if (network_.routers.size() == max_routers)
      field.fail(fmt::format("over the limit of {} routers", max_routers));
    const auto id = id_at<RouterId>(network_.routers.size());
    const Field name = field.at("name");
    RouterDescription& router = network_.routers.emplace_back();
    router.name = name.name();
    if (!ids_.emplace(router.name, id).second)
      name.fail(fmt::format("there is already a router {}", in_quotes(router.name)));

    for (const Field& address : field.items("address"))
      router.addresses.push_back(claim_address(address, id));
    if (const auto key = field.find("public_key")) router.public_key = read_key(*key, router.name);
    for (const Field& prefix : field.items("prefixes")) router.prefixes.push_back(prefix.prefix());
    for (const Field& range : field.items("ranges")) router.ranges.push_back(read_range(range));
    for (const Field& summary : field.items("summaries"))
      router.summaries.push_back(summary.prefix());
    if (const auto border = field.find("border")) router.border = border->boolean();
    if (const auto trusted = field.find("trusted")) router.trusted = trusted->boolean();
    if (const auto adjusts = field.find("adjusts_metrics"))
      router.adjusts_metrics = adjusts->boolean();
  }

  void read_sensor(const Field& field) {
    field.allow_only({"name", "link", "address", "public_key"});
    const Field name = field.at("name");
    if (!sensor_names_.insert(name.name()).second)
      name.fail(fmt::format("there is already a sensor {}", in_quotes(name.text())));
    const Field link = field.at("link");
    if (!subnet_lines_.contains(link.prefix()))
      link.fail(fmt::format("no [[link]] has the subnet {}", link.prefix()));
    network_.sensors.push_back({name.text(), link.prefix(), field.at("address").address(),
                                read_key(field.at("public_key"), name.text())});
  }

  crypto::PublicKey read_key(const Field& field, const std::string& router) {
    const auto key = crypto::PublicKey::parse(field.text());
    if (!key) field.fail("this is not a public key; `verip key public FILE` prints one");
    const auto [holder, is_new] = key_holders_.emplace(key->to_string(), router);
    if (!is_new) field.fail(fmt::format("{} has the same key", in_quotes(holder->second)));
    return *key;
  }

  // Link-local addresses may repeat from link to link; no other may belong to two routers.
  Address claim_address(const Field& field, RouterId router) {
    const Address address = field.address();
    if (address.is_unspecified() || address.is_multicast() || address.is_loopback()) {
      field.fail(fmt::format("{} cannot be a router's address", address));
    }
    if (address.is_ipv6_link_local()) return address;
    const RouterId holder = address_holders_.emplace(address, router).first->second;
    if (holder != router) {
      field.fail(fmt::format("{} already belongs to router {}", address,
                             in_quotes(network_.routers[raw(holder)].name)));
    }
    return address;
  }

  void read_link(const Field& field) {
    field.allow_only({"subnet", "ends", "cost"});
    if (network_.links.size() == max_links)
      field.fail(fmt::format("over the limit of {} links", max_links));
    LinkDescription link;
    for (const Field& subnet : field.at("subnet").items()) {
      link.subnets.push_back(subnet.prefix());
      const auto [first, is_new] = subnet_lines_.emplace(subnet.prefix(), subnet.value().line());
      // With peer addressing, one /32 serves as the near end of several links.
      if (!is_new && !subnet.prefix().is_host()) {
        subnet.fail(fmt::format("{} is already the subnet of the link on line {}", subnet.prefix(),
                                first->second));
      }
    }
    const Field ends = field.at("ends");
    for (const Field& end : ends.members()) link.ends.push_back(read_end(end, link));
    if (link.ends.size() < 2) {
      ends.fail("a link needs two or more ends; list a stub network under its router's prefixes");
    }
    adjacencies_ += link.adjacencies();
    if (adjacencies_ > max_adjacencies)
      ends.fail(fmt::format("over the limit of {} adjacencies", max_adjacencies));
    if (const auto cost = field.find("cost")) read_costs(*cost, link);
    network_.links.push_back(std::move(link));
  }

  LinkEnd read_end(const Field& field, const LinkDescription& link) {
    LinkEnd end{.router = router_named_by(field)};
    for (const Field& item : field.items()) {
      const Address address = claim_address(item, end.router);
      const auto holds_it = [&](const Prefix& subnet) { return subnet.contains(address); };
      if (!address.is_ipv6_link_local() && std::ranges::none_of(link.subnets, holds_it)) {
        item.fail(fmt::format("{} is not in the link's subnet", address));
      }
      end.addresses.push_back(address);
    }
    if (end.addresses.empty()) field.fail("an end needs an address");
    return end;
  }

  void read_costs(const Field& field, LinkDescription& link) const {
    if (!field.is_table()) {
      for (LinkEnd& end : link.ends) end.cost = field.metric();
      return;
    }
    for (const Field& cost : field.members()) {
      const auto end = std::ranges::find(link.ends, router_named_by(cost), &LinkEnd::router);
      if (end == link.ends.end()) cost.fail("this router is not an end of the link");
      end->cost = cost.metric();
    }
  }

  RouterId router_named_by(const Field& field) const {
    if (const auto found = ids_.find(field.key()); found != ids_.end()) return found->second;
    std::vector<std::string> names;
    names.reserve(ids_.size());
    for (const auto& [name, id] : ids_) names.push_back(name);
    field.fail(unknown_name("router", field.key(), names));
  }

  NetworkDescription network_;
  std::size_t adjacencies_ = 0;
  std::map<std::string, RouterId, std::less<>> ids_;
  std::map<std::string, std::string> key_holders_;
  std::map<Address, RouterId> address_holders_;
  std::map<Prefix, std::size_t> subnet_lines_;
  std::set<std::string> sensor_names_;
};

}  // namespace

bool looks_like_manifest(const Value& document) {
  return std::ranges::any_of(document.members(), [](const Value::Member& member) {
    const std::string key = lower_case(member.first);
    const bool is_list = member.second.get_if<Value::List>() != nullptr;
    return is_list && (key.starts_with("rout") || key.starts_with("link"));
  });
}

NetworkDescription read_manifest(const Value& document, std::string_view file) {
  return ManifestReader().read(Field(document, file));
}

NetworkDescription read_manifest(const TextFile& file) {
  return read_manifest(parse_toml(file), file.name);
}

}  // namespace verip
