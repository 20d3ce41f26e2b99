#include "verip/crypto/skiplist.hpp"

#include <algorithm>
#include <stdexcept>

#include "hashchain/chains/hashing.hpp"
#include "verip/crypto/one_way_chain.hpp"

namespace verip::crypto {

// Where a distance lies on one level: the domain of its chain, and its position in that chain.
struct Skiplist::Place {
  Domain domain;
  Position position;
};

std::uint32_t SkiplistShape::length() const {
  const auto signs_bits = [](std::uint16_t length) { return std::has_single_bit(length); };
  if (levels.empty() || levels.size() > 8 || (hash_trees && hash_trees->capacity() == 0) ||
      !signatures.is_valid() || !std::ranges::all_of(signatures.signature, signs_bits))
    return 0;
  std::uint64_t product = 1;
  for (const std::uint32_t steps : levels) {
    product *= steps;
    if (product > 1U << 30) return 0;
  }
  return number(product);
}

Skiplist::Skiplist(const Domain& domain, SkiplistShape shape, Sequence sequence)
    : domain_(domain), shape_(std::move(shape)), sequence_(sequence) {
  if (shape_.length() == 0) throw std::invalid_argument("this shape does not make a skiplist");
}

// Empty for a distance beyond the end.
std::vector<Skiplist::Place> Skiplist::locate(Distance distance) const {
  std::vector<Place> places;
  std::uint32_t span = shape_.length();
  if (number(distance) >= span) return places;
  for (const std::uint32_t steps : shape_.levels) {
    span /= steps;
    places.push_back(
        {places.empty() ? domain_ : places.back().domain.child(number(places.back().position)),
         Position{steps - number(distance) / span % steps}});
  }
  return places;
}

ChainElement Skiplist::walk(std::size_t level, const Domain& domain, const ChainElement& from,
                            Position to) const {
  if (!is_last(level)) return MwChain(domain, shape_.signatures).walk(from, to).value_or(from);
  if (shape_.hash_trees)
    return HashTreeChain(domain, *shape_.hash_trees).walk(from, to).value_or(from);
  return walk_chain(domain, from, to).value_or(from);
}

Foothold Skiplist::start(const Seed& seed) const {
  const std::uint32_t steps = shape_.levels[0];
  Foothold foothold;
  foothold.known_.push_back({Position{steps}, Hashing(domain_).derive(seed, Purpose::head, steps)});
  foothold.anchor_ = walk(0, domain_, foothold.known_[0], Position{0}).value;
  return foothold;
}

std::optional<Foothold> Skiplist::follow(const SkiplistProof& proof, NodeId sender) const {
  const std::vector<Place> places = locate(proof.distance);
  const std::size_t signature_size = shape_.signatures.branches();
  const std::size_t signed_size = (shape_.levels.size() - 1) * signature_size;
  if (places.empty() || proof.values.size() <= signed_size) return std::nullopt;
  const auto lowest = std::span(proof.values).first(proof.values.size() - signed_size);
  auto signatures = std::span(proof.values).last(signed_size);

  Foothold foothold;
  foothold.distance_ = proof.distance;
  foothold.known_.resize(places.size());
  foothold.signatures_.resize(places.size() - 1);
  for (std::size_t level = places.size(); level-- > 0;) {
    const auto& [domain, position] = places[level];
    std::optional<ChainElement> element;
    if (!is_last(level)) {
      const auto signature = signatures.first(signature_size);
      signatures = signatures.subspan(signature_size);
      foothold.signatures_[level].assign(signature.begin(), signature.end());
      element = MwChain(domain, shape_.signatures)
                    .recover(position, shape_.signatures.digits_of(foothold.anchor_), signature);
    } else if (shape_.hash_trees) {
      element =
          HashTreeChain(domain, *shape_.hash_trees).follow(position, lowest, sender, sequence_);
    } else if (lowest.size() == 1) {
      element = {position, lowest[0]};
    }
    if (!element) return std::nullopt;
    foothold.known_[level] = *element;
    foothold.anchor_ = walk(level, domain, *element, Position{0}).value;
  }
  return foothold;
}

std::optional<SkiplistProof> Skiplist::prove(const Foothold& foothold, Distance distance,
                                             NodeId sender) const {
  const std::vector<Place> places = locate(distance);
  if (places.empty() || distance < foothold.distance_) return std::nullopt;

  // On the upper levels, while `distance` lies under the same step as the proof that was followed,
  // that proof's signature is reused. From the first level where it does not, sign afresh.
  std::size_t level = 0;
  std::vector<MwSignature> signatures;
  for (; foothold.known_.at(level).position < places[level].position; ++level) {
    if (is_last(level)) return std::nullopt;
    signatures.push_back(foothold.signatures_.at(level));
  }
  ChainElement element =
      walk(level, places[level].domain, foothold.known_[level], places[level].position);
  for (; !is_last(level); ++level) {
    const Hashing hashing(places[level].domain);
    const Place& lower = places[level + 1];
    const ChainElement head{
        Position{shape_.levels[level + 1]},
        hashing.single(hashing.tweak(Purpose::lower_head, number(element.position)),
                       element.value)};
    const ChainElement next = walk(level + 1, lower.domain, head, lower.position);
    const ChainValue anchor = walk(level + 1, lower.domain, next, Position{0}).value;
    signatures.push_back(MwChain(places[level].domain, shape_.signatures)
                             .sign(element, shape_.signatures.digits_of(anchor)));
    element = next;
  }

  SkiplistProof proof{distance, {element.value}};
  if (shape_.hash_trees) {
    proof.values =
        HashTreeChain(places.back().domain, *shape_.hash_trees).open(element, sender, sequence_);
  }
  for (; !signatures.empty(); signatures.pop_back())
    proof.values.insert(proof.values.end(), signatures.back().begin(), signatures.back().end());
  return proof;
}

}  // namespace verip::crypto
