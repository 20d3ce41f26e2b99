#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "document/field.hpp"
#include "manifest/manifest_file.hpp"

namespace verip {
namespace {

template <typename T>
Value texts(const std::vector<T>& items) {
  Value list = Value::List();
  for (const T& item : items) list.push_back(item.to_string());
  return list;
}

template <typename T>
Value text_or_texts(const std::vector<T>& items) {
  return items.size() == 1 ? Value(items[0].to_string()) : texts(items);
}

Value range_document(const Range& range) {
  if (range.max_length == address_bits(range.block.family())) return range.block.to_string();
  return Value::object({{"prefix", range.block.to_string()}, {"max_length", range.max_length}});
}

Value router_document(const RouterDescription& router) {
  Value document = Value::object({{"name", router.name}});
  if (!router.addresses.empty()) document.set("address", text_or_texts(router.addresses));
  if (router.public_key) document.set("public_key", router.public_key->to_string());
  if (!router.prefixes.empty()) document.set("prefixes", texts(router.prefixes));
  if (!router.ranges.empty()) {
    Value& ranges = document.set("ranges", {});
    for (const Range& range : router.ranges) ranges.push_back(range_document(range));
  }
  if (!router.summaries.empty()) document.set("summaries", texts(router.summaries));
  if (router.border) document.set("border", true);
  if (router.trusted) document.set("trusted", true);
  if (router.adjusts_metrics) document.set("adjusts_metrics", true);
  return document;
}

Value link_document(const NetworkDescription& network, const LinkDescription& link) {
  Value ends;
  Value costs;
  for (const LinkEnd& end : link.ends) {
    const std::string& name = network.routers[raw(end.router)].name;
    ends.set(name, text_or_texts(end.addresses));
    costs.set(name, end.cost.value());
  }
  Value document = Value::object({{"subnet", text_or_texts(link.subnets)}, {"ends", ends}});
  const Metric first = link.ends[0].cost;
  if (std::ranges::any_of(link.ends, [&](const LinkEnd& end) { return end.cost != first; })) {
    document.set("cost", costs);
  } else if (first != Metric(1)) {
    document.set("cost", first.value());
  }
  return document;
}

void write_sized(ByteWriter& writer, char kind, std::size_t size) {
  writer.u8(static_cast<std::uint8_t>(kind)).u32(static_cast<std::uint32_t>(size));
}

// The form that is signed. Each value is  | kind (1) | count (4) | content |, where the kind is
// 'T' for a table's keys and values, sorted by key; 'L' for a list's items; or 'S' for text.
void write_canonical(ByteWriter& writer, const Value& value) {
  if (value.get_if<Value::Object>()) {
    Value::Object members = value.members();
    std::ranges::sort(members, {}, &Value::Member::first);
    write_sized(writer, 'T', members.size());
    for (const auto& [key, member] : members) {
      write_canonical(writer, key);
      write_canonical(writer, member);
    }
  } else if (value.get_if<Value::List>()) {
    write_sized(writer, 'L', value.items().size());
    for (const Value& item : value.items()) write_canonical(writer, item);
  } else {
    write_sized(writer, 'S', value.text().size());
    writer.bytes(as_bytes(value.text()));
  }
}

// Signatures in the field depend on these bytes. A new key must be left out of
// manifest_document() while it has its default value.
Bytes signed_bytes(NetworkDescription network) {
  network.signature.reset();
  ByteWriter writer;
  writer.bytes(as_bytes("verip manifest 1\n"));
  write_canonical(writer, manifest_document(network));
  return writer.take();
}

}  // namespace

Value manifest_document(const NetworkDescription& network) {
  Value document = Value::object({{"format", manifest_format}});
  if (network.serial != 0) document.set("serial", network.serial);
  if (network.signature) document.set("signature", network.signature->to_string());
  Value routers;
  for (const RouterDescription& router : network.routers)
    routers.push_back(router_document(router));
  document.set("router", std::move(routers));
  Value links;
  for (const LinkDescription& link : network.links) links.push_back(link_document(network, link));
  if (!network.links.empty()) document.set("link", std::move(links));
  Value sensors;
  for (const SensorDescription& sensor : network.sensors) {
    sensors.push_back(Value::object({{"name", sensor.name},
                                     {"link", sensor.subnet.to_string()},
                                     {"address", sensor.address.to_string()},
                                     {"public_key", sensor.public_key.to_string()}}));
  }
  if (!network.sensors.empty()) document.set("sensor", std::move(sensors));
  return document;
}

crypto::Signature sign_manifest(const NetworkDescription& network,
                                const crypto::PrivateKey& authority) {
  return authority.sign(signed_bytes(network));
}

bool is_signed_by(const NetworkDescription& network, const crypto::PublicKey& authority) {
  return network.signature && authority.verifies(signed_bytes(network), *network.signature);
}

std::string signed_text(const TextFile& file, std::int64_t serial,
                        const crypto::PrivateKey& authority) {
  const Value document = parse_toml(file);
  NetworkDescription network = read_manifest(document, file.name);
  network.serial = serial;
  const crypto::Signature signature = sign_manifest(network, authority);

  const Field root(document, file.name);
  const auto line_of = [&](std::string_view key) -> std::size_t {
    const auto field = root.find(key);
    return field ? field->value().line() : 0;
  };
  std::vector<std::string> lines;
  std::size_t number = 0;
  for (const std::string_view line : split(file.text, '\n')) {
    ++number;
    if (number != line_of("serial") && number != line_of("signature")) lines.emplace_back(line);
    if (number == line_of("format")) {
      lines.push_back(fmt::format("serial = {}\nsignature = \"{}\"", serial, signature));
    }
  }
  std::string text = join(lines, "\n");
  // An old signature that spanned several lines would leave a broken file.
  read_manifest({file.name, text});
  return text;
}

}  // namespace verip
