#include "defence/published/sead/terms.hpp"

#include "defence/published/shared/anchors.hpp"

namespace verip::sead {
namespace {

std::uint64_t mix(wire::NameHash router, std::uint64_t salt) {
  return Random(raw(router) ^ Random(salt).next()).next();
}

// The largest of these proofs still fits one datagram.
std::optional<crypto::SkiplistShape> shape_of(bool skiplists, unsigned height, unsigned values) {
  if (height < 2 || height > 8 || values < 1 || values > 3) return std::nullopt;
  crypto::SkiplistShape shape{.hash_trees = crypto::HashTreeShape{height, values}};
  if (!skiplists) shape.levels = {16};
  return shape;
}

}  // namespace

Roster Roster::of(const Manifest& manifest) {
  Roster roster;
  if (manifest.routers().size() > max_size) return roster;
  do {
    ++roster.salt;
    roster.marks.clear();
    for (const RouterId router : manifest.routers())
      roster.marks.push_back(
          static_cast<std::uint16_t>(mix(manifest.name_hash(router), roster.salt)));
    std::ranges::sort(roster.marks);
  } while (std::ranges::adjacent_find(roster.marks) != roster.marks.end());
  return roster;
}

// A router that the origin does not know yet shares the number of another.
crypto::NodeId Roster::number_of(wire::NameHash router, crypto::Sequence sequence) const {
  if (marks.empty()) return crypto::NodeId{mix(router, raw(sequence))};
  return id_at<crypto::NodeId>(
      std::ranges::lower_bound(marks, static_cast<std::uint16_t>(mix(router, salt))) -
      marks.begin());
}

Terms Terms::choose(const Settings& settings, const Manifest& manifest) {
  Terms terms{settings.backend, settings.sequences, settings.period};
  if (!settings.has_trees()) return terms;
  terms.roster = Roster::of(manifest);
  const bool is_listed = !terms.roster.marks.empty();
  crypto::HashTreeShape shape{is_listed ? 2U : 6U,
                              settings.values_per_router.value_or(is_listed ? 1 : 3)};
  while (shape.height < 8 && shape.capacity() < manifest.routers().size()) ++shape.height;
  terms.trees = shape_of(settings.skiplists, settings.tree_height.value_or(shape.height),
                         shape.values_per_node);
  return terms;
}

Bytes Terms::encode() const {
  ByteWriter writer;
  writer.u8(raw(backend)).u32(sequences).u64(period.count()).bytes(anchor.bytes);
  if (trees && trees->hash_trees) {
    writer.u8(trees->levels.size() > 1 ? 1 : 0);
    writer.u8(static_cast<std::uint8_t>(trees->hash_trees->height));
    writer.u8(static_cast<std::uint8_t>(trees->hash_trees->values_per_node));
    writer.u16(roster.salt);
    for (const std::uint16_t mark : roster.marks) writer.u16(mark);
  }
  return writer.take();
}

std::optional<Terms> Terms::decode(Protocol protocol, ByteView bytes) {
  ByteReader reader(bytes);
  Terms terms{read_backend(reader), reader.u32(), Duration(reader.u64()), read_chain_value(reader)};
  if (protocol == Protocol::sead_tree) {
    const auto [skiplists, height, values] = reader.array<3>();
    terms.trees = shape_of(skiplists != 0, height, values);
    terms.roster.salt = reader.u16();
    while (!reader.at_end()) terms.roster.marks.push_back(reader.u16());
    if (!terms.trees || !std::ranges::is_sorted(terms.roster.marks)) reader.fail();
  }
  if (!reader.finished() || terms.sequences == 0 || terms.sequences > max_sequences ||
      terms.period < least_period || terms.period > greatest_period)
    return std::nullopt;
  return terms;
}

}  // namespace verip::sead
