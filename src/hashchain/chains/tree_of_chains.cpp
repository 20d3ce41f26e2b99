#include "verip/crypto/tree_of_chains.hpp"

#include <algorithm>
#include <cassert>
#include <stdexcept>

#include "hashchain/chains/tree_nodes.hpp"

namespace verip::crypto {
namespace {

constexpr std::size_t lanes = 32;  // Chains hashed in one batch.

ChainValue step_tweak(const Hashing& hashing, Sequence sequence, std::uint32_t distance) {
  return hashing.tweak(Purpose::sequence_step, number(sequence), distance);
}

ChainValue value_at(const Domain& domain, const TreeChainProof& proof, std::uint32_t distance) {
  const Hashing hashing(domain);
  ChainValue value = proof.value;
  for (std::uint32_t at = number(proof.distance); at < distance; ++at) {
    const ChainValue tweak = step_tweak(hashing, proof.sequence, at);
    hashing.singles(&tweak, &value, &value, 1);
  }
  return value;
}

std::vector<ChainValue> sequence_anchors(const Domain& domain, const Seed& seed,
                                         std::uint32_t sequences, std::uint32_t length) {
  if (std::min(sequences, length) == 0 || std::max(sequences, length) >= 1U << 24)
    throw std::invalid_argument("sequences and length must be from 1 to 2^24 - 1");
  const Hashing hashing(domain);
  std::vector<ChainValue> values(sequences);
  std::array<ChainValue, lanes> tweaks;
  for (std::uint32_t first = 0; first < sequences; first += lanes) {
    const std::uint32_t count = std::min<std::uint32_t>(lanes, sequences - first);
    for (std::uint32_t i = 0; i < count; ++i)
      values[first + i] = hashing.derive(seed, Purpose::sequence_head, first + i);
    for (std::uint32_t distance = 0; distance < length; ++distance) {
      for (std::uint32_t i = 0; i < count; ++i)
        tweaks[i] = step_tweak(hashing, Sequence{first + i}, distance);
      hashing.singles(tweaks.data(), &values[first], &values[first], count);
    }
  }
  return values;
}

bool is_in_range(const TreeChainCheck& check) {
  const TreeChainProof& proof = *check.proof;
  return number(proof.distance) < check.verifier->length && proof.path.size() <= max_tree_height &&
         number(proof.sequence) >> proof.path.size() == 0;
}

std::uint32_t steps_left(const TreeChainCheck* check) {
  return check->verifier->length - number(check->proof->distance);
}

// The checks share one kernel and one tree height. They are sorted by steps left, most first, and
// each starts so that all end together: every batch is a prefix of `values`.
void verify_side_by_side(std::span<TreeChainCheck*> checks) {
  assert(!checks.empty() && checks.size() <= lanes);
  std::ranges::sort(checks, std::greater(), steps_left);
  const Hashing shared(checks[0]->verifier->domain);
  const auto hashing = [&](std::size_t i) { return Hashing(checks[i]->verifier->domain); };
  std::array<ChainValue, lanes> tweaks;
  std::array<ChainValue, lanes> values;
  std::array<ChainValue, 2 * lanes> children;

  std::size_t walking = 0;
  for (std::uint32_t left = steps_left(checks[0]); left > 0; --left) {
    for (; walking < checks.size() && steps_left(checks[walking]) == left; ++walking)
      values[walking] = checks[walking]->proof->value;
    for (std::size_t i = 0; i < walking; ++i) {
      tweaks[i] =
          step_tweak(hashing(i), checks[i]->proof->sequence, checks[i]->verifier->length - left);
    }
    shared.singles(tweaks.data(), values.data(), values.data(), walking);
  }

  const std::size_t height = checks[0]->proof->path.size();
  const auto leaf = [&](std::size_t i) {
    return 1U << height | number(checks[i]->proof->sequence);
  };
  for (std::size_t i = 0; i < checks.size(); ++i)
    tweaks[i] = hashing(i).tweak(Purpose::tree_leaf, leaf(i));
  shared.singles(tweaks.data(), values.data(), values.data(), checks.size());
  for (std::size_t level = 0; level < height; ++level) {
    for (std::size_t i = 0; i < checks.size(); ++i) {
      const std::uint32_t node = leaf(i) >> level;
      tweaks[i] = hashing(i).tweak(Purpose::tree_node, node / 2);
      children[2 * i + node % 2] = values[i];
      children[2 * i + 1 - node % 2] = checks[i]->proof->path[level];
    }
    shared.pairs(tweaks.data(), children.data(), values.data(), checks.size());
  }
  for (std::size_t i = 0; i < checks.size(); ++i)
    checks[i]->valid = values[i] == checks[i]->verifier->root;
}

}  // namespace

bool TreeChainVerifier::verify(const TreeChainProof& proof) const {
  return number(proof.distance) < length &&
         verify_leaf(domain, root, LeafIndex{number(proof.sequence)},
                     value_at(domain, proof, length), proof.path);
}

std::optional<TreeChainProof> TreeChainVerifier::advance(TreeChainProof proof,
                                                         Distance distance) const {
  if (distance < proof.distance || number(distance) >= length) return std::nullopt;
  proof.value = value_at(domain, proof, number(distance));
  proof.distance = distance;
  return proof;
}

void verify_batch(std::span<TreeChainCheck> checks) {
  const auto kind = [](const TreeChainCheck* check) {
    return std::pair(Hashing(check->verifier->domain).kernel(), check->proof->path.size());
  };
  for (std::size_t first = 0; first < checks.size(); first += lanes) {
    std::array<TreeChainCheck*, lanes> storage{};
    std::size_t count = 0;
    for (TreeChainCheck& check : checks.subspan(first, std::min(lanes, checks.size() - first))) {
      check.valid = false;
      if (is_in_range(check)) storage[count++] = &check;
    }
    for (auto rest = std::span(storage).first(count); !rest.empty();) {
      const auto wanted = kind(rest[0]);
      const auto unlike = std::ranges::partition(
          rest, [&](const TreeChainCheck* check) { return kind(check) == wanted; });
      verify_side_by_side(rest.first(rest.size() - unlike.size()));
      rest = rest.last(unlike.size());
    }
  }
}

TreeOfChains::TreeOfChains(const Domain& domain, const Seed& seed, std::uint32_t sequences,
                           std::uint32_t length)
    : seed_(seed),
      tree_(domain, sequence_anchors(domain, seed, sequences, length)),
      verifier_{domain, tree_.root(), length} {}

TreeChainProof TreeOfChains::originate(Sequence sequence) const {
  TreePath path = tree_.path(LeafIndex{number(sequence)});
  return {sequence, Distance{0},
          Hashing(verifier_.domain).derive(seed_, Purpose::sequence_head, number(sequence)),
          std::move(path)};
}

}  // namespace verip::crypto
