#include "defence/published/sead/chain_parameters.hpp"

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

RouterIndex RouterIndex::of(const Manifest& manifest) {
  RouterIndex router_index;
  if (manifest.routers().size() > max_size) return router_index;
  do {
    ++router_index.salt;
    router_index.fingerprints.clear();
    for (const RouterId router : manifest.routers())
      router_index.fingerprints.push_back(
          static_cast<std::uint16_t>(mix(manifest.name_hash(router), router_index.salt)));
    std::ranges::sort(router_index.fingerprints);
  } while (std::ranges::adjacent_find(router_index.fingerprints) !=
           router_index.fingerprints.end());
  return router_index;
}

// A router that the origin does not know yet shares the number of another.
crypto::NodeId RouterIndex::number_of(wire::NameHash router, crypto::Sequence sequence) const {
  if (fingerprints.empty()) return crypto::NodeId{mix(router, raw(sequence))};
  return id_at<crypto::NodeId>(
      std::ranges::lower_bound(fingerprints, static_cast<std::uint16_t>(mix(router, salt))) -
      fingerprints.begin());
}

ChainParameters ChainParameters::choose(const Settings& settings, const Manifest& manifest) {
  ChainParameters parameters{settings.backend, settings.sequences, settings.period};
  if (!settings.has_trees()) return parameters;
  parameters.router_index = RouterIndex::of(manifest);
  const bool is_listed = !parameters.router_index.fingerprints.empty();
  crypto::HashTreeShape shape{is_listed ? 2U : 6U,
                              settings.values_per_router.value_or(is_listed ? 1 : 3)};
  while (shape.height < 8 && shape.capacity() < manifest.routers().size()) ++shape.height;
  parameters.trees = shape_of(settings.skiplists, settings.tree_height.value_or(shape.height),
                              shape.values_per_node);
  return parameters;
}

Bytes ChainParameters::encode() const {
  ByteWriter writer;
  writer.u8(raw(backend)).u32(sequences).u64(period.count()).bytes(anchor.bytes);
  if (trees && trees->hash_trees) {
    writer.u8(trees->levels.size() > 1 ? 1 : 0);
    writer.u8(static_cast<std::uint8_t>(trees->hash_trees->height));
    writer.u8(static_cast<std::uint8_t>(trees->hash_trees->values_per_node));
    writer.u16(router_index.salt);
    for (const std::uint16_t fingerprint : router_index.fingerprints) writer.u16(fingerprint);
  }
  return writer.take();
}

std::optional<ChainParameters> ChainParameters::decode(Protocol protocol, ByteView bytes) {
  ByteReader reader(bytes);
  ChainParameters parameters{read_backend(reader), reader.u32(), Duration(reader.u64()),
                             read_chain_value(reader)};
  if (protocol == Protocol::sead_tree) {
    const auto [skiplists, height, values] = reader.array<3>();
    parameters.trees = shape_of(skiplists != 0, height, values);
    parameters.router_index.salt = reader.u16();
    while (!reader.at_end()) parameters.router_index.fingerprints.push_back(reader.u16());
    if (!parameters.trees || !std::ranges::is_sorted(parameters.router_index.fingerprints))
      reader.fail();
  }
  if (!reader.finished() || parameters.sequences == 0 || parameters.sequences > max_sequences ||
      parameters.period < least_period || parameters.period > greatest_period)
    return std::nullopt;
  return parameters;
}

}  // namespace verip::sead
