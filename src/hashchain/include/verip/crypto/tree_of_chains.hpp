// Tree-authenticated one-way chains (§4.5): a short chain for each sequence number, with their
// anchors in one tree. A new number reveals nothing of an old one, and checking a proof takes at
// most length + lg(sequences) + 1 hashes. A forger's longer path can raise lg(sequences) to 24.
#pragma once

#include <optional>

#include "verip/crypto/merkle_tree.hpp"

namespace verip::crypto {

struct TreeChainProof {
  Sequence sequence{};
  Distance distance{};
  ChainValue value;
  TreePath path;
};

// The public side.
struct TreeChainVerifier {
  Domain domain;
  ChainValue root;
  std::uint32_t length = 0;  // Distances lie below it.

  bool verify(const TreeChainProof& proof) const;
  // The proof of a distance no shorter than that of `proof`, and below the length.
  std::optional<TreeChainProof> advance(TreeChainProof proof, Distance distance) const;
};

struct TreeChainCheck {
  const TreeChainVerifier* verifier = nullptr;
  const TreeChainProof* proof = nullptr;
  bool valid = false;  // The result.
};

// Verifies the proofs side by side. They may have different owners, sizes and back ends.
void verify_batch(std::span<TreeChainCheck> checks);

class TreeOfChains {
 public:
  // Throws std::invalid_argument unless both sizes are from 1 to 2^24 - 1.
  TreeOfChains(const Domain& domain, const Seed& seed, std::uint32_t sequences,
               std::uint32_t length);

  const TreeChainVerifier& verifier() const { return verifier_; }
  // The owner's proof, at distance 0. Throws std::out_of_range.
  TreeChainProof originate(Sequence sequence) const;

 private:
  Seed seed_;
  MerkleTree tree_;
  TreeChainVerifier verifier_;
};

}  // namespace verip::crypto
