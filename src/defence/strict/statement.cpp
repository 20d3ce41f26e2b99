#include "defence/strict/statement.hpp"

namespace verip::strict {
namespace {

constexpr std::uint8_t enforces_flag = 1;
constexpr std::uint8_t hears_probes_flag = 2;

template <typename Items, typename Write>
void write_list(ByteWriter& writer, const Items& items, const Write& write) {
  writer.u32(static_cast<std::uint32_t>(items.size()));
  for (const auto& item : items) write(item);
}

template <typename Read>
void read_list(ByteReader& reader, const Read& read) {
  for (std::uint32_t left = reader.u32(); left > 0 && reader.ok(); --left) read();
}

// A link's position differs from manifest to manifest, so it is named by a subnet.
void write_link(ByteWriter& writer, const Manifest& manifest, LinkId link) {
  wire::write_prefix(writer, manifest.link(link).subnets.front());
}

void write_adjacency(ByteWriter& writer, const Manifest& manifest, const Adjacency& adjacency) {
  write_link(writer, manifest, adjacency.link);
  write_router(writer, manifest, adjacency.router);
}

std::optional<Adjacency> read_adjacency(ByteReader& reader, const Manifest& manifest,
                                        RouterId owner) {
  const auto link = manifest.link_with(owner, wire::read_prefix(reader));
  const auto router = read_router(reader, manifest);
  if (!link || !router || router == owner || !manifest.link(*link).end_of(*router))
    return std::nullopt;
  return Adjacency{*link, *router};
}

}  // namespace

void write_statement(ByteWriter& writer, const Manifest& manifest, const Statement& statement) {
  writer.u8((statement.enforces ? enforces_flag : 0) |
            (statement.hears_probes ? hears_probes_flag : 0));
  write_list(writer, statement.detached, [&](LinkId link) { write_link(writer, manifest, link); });
  write_list(writer, statement.silent,
             [&](const Adjacency& silent) { write_adjacency(writer, manifest, silent); });
  write_list(writer, statement.detours, [&](const auto& detour) {
    write_router(writer, manifest, detour.first);
    write_adjacency(writer, manifest, detour.second);
  });
  write_list(writer, statement.accounts, [&](const auto& account) {
    wire::write_prefix(writer, account.first);
    write_adjacency(writer, manifest, account.second.from);
    writer.u8(account.second.heard.value());
  });
  write_list(writer, statement.receipts, [&](const auto& receipt) {
    write_router(writer, manifest, receipt.first);
    writer.u64(raw(receipt.second));
  });
}

Statement read_statement(ByteReader& reader, const Manifest& manifest, RouterId owner) {
  const std::uint8_t flags = reader.u8();
  Statement statement{(flags & enforces_flag) != 0, (flags & hears_probes_flag) != 0};
  read_list(reader, [&] {
    if (const auto link = manifest.link_with(owner, wire::read_prefix(reader)))
      statement.detached.insert(*link);
  });
  read_list(reader, [&] {
    if (const auto silent = read_adjacency(reader, manifest, owner))
      statement.silent.insert(*silent);
  });
  read_list(reader, [&] {
    const auto destination = read_router(reader, manifest);
    const auto avoided = read_adjacency(reader, manifest, owner);
    if (destination && avoided) statement.detours.insert({*destination, *avoided});
  });
  read_list(reader, [&] {
    const Prefix prefix = wire::read_prefix(reader);
    const auto from = read_adjacency(reader, manifest, owner);
    const Metric heard = read_metric(reader);
    if (from) statement.accounts[prefix] = {*from, heard};
  });
  read_list(reader, [&] {
    const auto asker = read_router(reader, manifest);
    const TrialId trial{reader.u64()};
    if (asker) statement.receipts.insert({*asker, trial});
  });
  return statement;
}

}  // namespace verip::strict
