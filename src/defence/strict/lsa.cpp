#include "defence/strict/lsa.hpp"

namespace verip::strict {
namespace {

constexpr std::uint8_t enforces_flag = 1;
constexpr std::uint8_t answers_probes_flag = 2;
constexpr std::uint8_t filters_reverse_path_flag = 4;

template <typename Items, typename Write>
void write_list(ByteWriter& writer, const Items& items, const Write& write) {
  writer.u32(static_cast<std::uint32_t>(items.size()));
  for (const auto& item : items) write(item);
}

template <typename Read>
void read_list(ByteReader& reader, const Read& read) {
  for (std::uint32_t left = reader.u32(); left > 0 && reader.ok(); --left) read();
}

// A LinkId differs from manifest to manifest, so on the wire a link is named by its first subnet
// that none of the origin's other links has.
void write_link(ByteWriter& writer, const Manifest& manifest, RouterId origin, LinkId link) {
  const std::vector<Prefix>& subnets = manifest.link(link).subnets;
  const auto distinct = std::ranges::find_if(subnets, [&](const Prefix& subnet) {
    return manifest.only_link_with(origin, subnet).has_value();
  });
  wire::write_prefix(writer, distinct == subnets.end() ? subnets.front() : *distinct);
}

void write_adjacency(ByteWriter& writer, const Manifest& manifest, RouterId origin,
                     const Adjacency& adjacency) {
  write_link(writer, manifest, origin, adjacency.link);
  write_router(writer, manifest, adjacency.router);
}

std::optional<Adjacency> read_adjacency(ByteReader& reader, const Manifest& manifest,
                                        RouterId origin) {
  const auto link = manifest.link_with(origin, wire::read_prefix(reader));
  const auto router = read_router(reader, manifest);
  if (!link || !router || router == origin || !manifest.link(*link).end_of(*router))
    return std::nullopt;
  return Adjacency{*link, *router};
}

}  // namespace

void write_lsa(ByteWriter& writer, const Manifest& manifest, RouterId origin, const Lsa& lsa) {
  writer.u8((lsa.enforces ? enforces_flag : 0) | (lsa.answers_probes ? answers_probes_flag : 0) |
            (lsa.filters_reverse_path ? filters_reverse_path_flag : 0));
  write_list(writer, lsa.down_links,
             [&](LinkId link) { write_link(writer, manifest, origin, link); });
  write_list(writer, lsa.silent_neighbours,
             [&](const Adjacency& each) { write_adjacency(writer, manifest, origin, each); });
  write_list(writer, lsa.detours, [&](const auto& detour) {
    write_router(writer, manifest, detour.first);
    write_adjacency(writer, manifest, origin, detour.second);
  });
  write_list(writer, lsa.provenances, [&](const auto& provenance) {
    wire::write_prefix(writer, provenance.first);
    write_adjacency(writer, manifest, origin, provenance.second.from);
    writer.u8(provenance.second.heard.value());
  });
  write_list(writer, lsa.receipts, [&](const auto& receipt) {
    write_router(writer, manifest, receipt.first);
    writer.u64(raw(receipt.second));
  });
}

Lsa read_lsa(ByteReader& reader, const Manifest& manifest, RouterId origin) {
  const std::uint8_t flags = reader.u8();
  Lsa lsa{(flags & enforces_flag) != 0, (flags & answers_probes_flag) != 0,
          (flags & filters_reverse_path_flag) != 0};
  read_list(reader, [&] {
    if (const auto link = manifest.link_with(origin, wire::read_prefix(reader)))
      lsa.down_links.insert(*link);
  });
  read_list(reader, [&] {
    if (const auto neighbour = read_adjacency(reader, manifest, origin))
      lsa.silent_neighbours.insert(*neighbour);
  });
  read_list(reader, [&] {
    const auto destination = read_router(reader, manifest);
    const auto avoided = read_adjacency(reader, manifest, origin);
    if (destination && avoided) lsa.detours.insert({*destination, *avoided});
  });
  read_list(reader, [&] {
    const Prefix prefix = wire::read_prefix(reader);
    const auto from = read_adjacency(reader, manifest, origin);
    const Metric heard = read_metric(reader);
    if (from) lsa.provenances[prefix] = {*from, heard};
  });
  read_list(reader, [&] {
    const auto prober = read_router(reader, manifest);
    const SessionId session{reader.u64()};
    if (prober) lsa.receipts.insert({*prober, session});
  });
  return lsa;
}

}  // namespace verip::strict
