#include "defence/published/auxiliary/tables.hpp"

#include "crypto/aggregate.hpp"
#include "defence/shared/records.hpp"

namespace verip::auxiliary {
namespace {

// Domain separation: a table's signature is valid for nothing else.
constexpr std::string_view table_label = "verip table 1";

std::optional<crypto::PublicKey> key_of(const Manifest& manifest, const Table& table) {
  const auto owner = manifest.find(table.owner);
  return owner ? manifest.router(*owner).public_key : std::nullopt;
}

}  // namespace

Table::Table(wire::NameHash its_owner, WallTime its_time, Rows its_rows)
    : owner(its_owner), time(its_time), rows(std::move(its_rows)) {
  ByteWriter writer;
  writer.bytes(as_bytes(table_label)).u64(raw(owner)).u64(time.time_since_epoch().count());
  for (const auto& [destination, row] : rows)
    writer.u64(raw(destination)).u8(row.metric.value()).u64(raw(row.next_hop));
  encoded = writer.take();
}

std::optional<Table> Table::decode(ByteView bytes) {
  ByteReader reader(bytes);
  reader.take(table_label.size());
  const wire::NameHash owner{reader.u64()};
  const WallTime time{Duration(reader.u64())};
  Rows rows;
  while (!reader.at_end()) {
    const wire::NameHash destination{reader.u64()};
    rows[destination] = {read_metric(reader), wire::NameHash{reader.u64()}};
  }
  Table table(owner, time, std::move(rows));
  return reader.ok() && std::ranges::equal(table.encoded, bytes) ? std::optional(std::move(table))
                                                                 : std::nullopt;
}

Row Table::row(wire::NameHash destination) const {
  const auto found = rows.find(destination);
  return found == rows.end() ? Row() : found->second;
}

Bytes SignedTable::encode() const {
  return ByteWriter().bytes(signature.bytes).bytes(table.encoded).take();
}

std::optional<SignedTable> SignedTable::open(const Manifest& manifest, ByteView bytes) {
  ByteReader reader(bytes);
  const crypto::Signature signature{reader.array<64>()};
  auto table = Table::decode(reader.take_rest());
  const auto key = table ? key_of(manifest, *table) : std::nullopt;
  if (!table || !key || !key->verifies(table->encoded, signature)) return std::nullopt;
  return SignedTable{std::move(*table), signature};
}

Bytes aggregate_tables(const Manifest& manifest, std::span<const SignedTable* const> tables) {
  ByteWriter writer;
  writer.u16(static_cast<std::uint16_t>(tables.size()));
  std::vector<crypto::SignedMessage> messages;
  std::vector<crypto::Signature> signatures;
  for (const SignedTable* one : tables) {
    writer.u32(static_cast<std::uint32_t>(one->table.encoded.size())).bytes(one->table.encoded);
    messages.push_back(
        {key_of(manifest, one->table).value_or(crypto::PublicKey()), one->table.encoded});
    signatures.push_back(one->signature);
  }
  return writer.bytes(crypto::aggregate(messages, signatures)).take();
}

std::optional<std::vector<Table>> open_aggregate(const Manifest& manifest, RouterId sender,
                                                 ByteView bytes) {
  ByteReader reader(bytes);
  std::vector<Table> tables;
  std::vector<crypto::SignedMessage> messages;
  for (std::size_t count = reader.u16(); tables.size() < count;) {
    const ByteView encoded = reader.take(reader.u32());
    auto table = Table::decode(encoded);
    if (!table || std::ranges::count(tables, table->owner, &Table::owner) != 0) return std::nullopt;
    const auto owner = manifest.find(table->owner);
    const auto key = key_of(manifest, *table);
    if (!owner || !key ||
        (tables.empty() ? *owner != sender : manifest.links_between(sender, *owner).empty()))
      return std::nullopt;
    messages.push_back({*key, encoded});
    tables.push_back(std::move(*table));
  }
  if (!crypto::verify_aggregate(messages, reader.take_rest())) return std::nullopt;
  return tables;
}

}  // namespace verip::auxiliary
