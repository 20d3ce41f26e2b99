#include "verip/crypto/combined.hpp"

#include <stdexcept>

#include "hashchain/chains/hashing.hpp"

namespace verip::crypto {
namespace {

Skiplist skiplist_for(const Domain& domain, const SkiplistShape& shape, Sequence sequence) {
  return {domain.child(number(sequence)), shape, sequence};
}

// Each skiplist has a domain of its own, so one seed serves them all.
std::vector<ChainValue> skiplist_anchors(const Domain& domain, const Seed& seed,
                                         std::uint32_t sequences, const SkiplistShape& shape) {
  if (sequences == 0 || sequences > 1U << max_tree_height)
    throw std::invalid_argument("a tree takes from 1 to 2^24 sequence numbers");
  std::vector<ChainValue> anchors;
  for (std::uint32_t sequence = 0; sequence < sequences; ++sequence)
    anchors.push_back(skiplist_for(domain, shape, Sequence{sequence}).start(seed).anchor());
  return anchors;
}

}  // namespace

std::optional<Credential> CombinedVerifier::verify(const CombinedProof& proof,
                                                   NodeId sender) const {
  auto foothold = skiplist_for(domain, shape, proof.sequence).follow(proof.element, sender);
  if (!foothold ||
      !verify_leaf(domain, root, LeafIndex{number(proof.sequence)}, foothold->anchor(), proof.path))
    return std::nullopt;
  return Credential{proof.sequence, std::move(*foothold), proof.path};
}

std::optional<CombinedProof> CombinedVerifier::prove(const Credential& credential,
                                                     Distance distance, NodeId sender) const {
  auto element =
      skiplist_for(domain, shape, credential.sequence).prove(credential.foothold, distance, sender);
  if (!element) return std::nullopt;
  return CombinedProof{credential.sequence, std::move(*element), credential.path};
}

CombinedChains::CombinedChains(const Domain& domain, const Seed& seed, std::uint32_t sequences,
                               const SkiplistShape& shape)
    : seed_(seed),
      tree_(domain, skiplist_anchors(domain, seed, sequences, shape)),
      verifier_{domain, shape, tree_.root()} {}

Credential CombinedChains::originate(Sequence sequence) const {
  TreePath path = tree_.path(LeafIndex{number(sequence)});
  return {sequence, skiplist_for(verifier_.domain, verifier_.shape, sequence).start(seed_),
          std::move(path)};
}

}  // namespace verip::crypto
