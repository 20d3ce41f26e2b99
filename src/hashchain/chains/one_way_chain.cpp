#include "verip/crypto/one_way_chain.hpp"

#include <algorithm>
#include <stdexcept>

#include "hashchain/chains/hashing.hpp"

namespace verip::crypto {
namespace {

constexpr std::size_t top_pebble = 0;
constexpr std::size_t current_pebble = 1;
constexpr std::size_t first_moving_pebble = 2;

ChainValue descend(const Domain& domain, ChainElement from, std::uint32_t to) {
  const Hashing hashing(domain);
  for (std::uint32_t at = number(from.position); at > to; --at) {
    const ChainValue tweak = hashing.tweak(Purpose::chain_step, at);
    hashing.singles(&tweak, &from.value, &from.value, 1);
  }
  return from.value;
}

}  // namespace

OneWayChain::OneWayChain(const Domain& domain, const Seed& seed, std::uint32_t length)
    : domain_(domain), length_(length) {
  if (length == 0 || length > 1U << 30)
    throw std::invalid_argument("a chain's length must be from 1 to 2^30");
  pebbles_.push_back({length, length, 0, Hashing(domain).derive(seed, Purpose::head, length)});
  place_pebbles(0);
  anchor_ = pebbles_[current_pebble].value;
}

ChainElement OneWayChain::nearest_above(std::uint32_t position) const {
  const Pebble* nearest = &pebbles_[top_pebble];
  for (const Pebble& pebble : pebbles_) {
    if (pebble.position >= position && pebble.position < nearest->position) nearest = &pebble;
  }
  return {Position{nearest->position}, nearest->value};
}

// The pebble of stride 2^(j+1) rests on the next odd multiple of 2^j. One walk places them all.
void OneWayChain::place_pebbles(std::uint32_t current) {
  std::vector<Pebble> wanted{{current, current}};
  for (std::uint32_t half = 2; half < length_; half *= 2) {
    const std::uint32_t destination = (current + half) / (2 * half) * (2 * half) + half;
    if (destination < length_) wanted.push_back({destination, destination, 2 * half});
  }
  std::ranges::sort(wanted, std::greater(), &Pebble::position);

  pebbles_.resize(1);
  for (const Pebble& empty : wanted) {
    const Pebble above = pebbles_.back();
    pebbles_.push_back(empty);
    pebbles_.back().value =
        descend(domain_, {Position{above.position}, above.value}, empty.position);
  }
  std::swap(pebbles_[current_pebble], pebbles_.back());
}

// Advances one position. Each moving pebble takes up to two steps towards its destination; one
// whose destination has been reached restarts from a higher pebble, aiming one stride further.
void OneWayChain::step() {
  const auto moving = std::span(pebbles_).subspan(first_moving_pebble);
  for (Pebble& pebble : moving) {
    const std::uint32_t to = std::max(pebble.destination, pebble.position - 2);
    pebble.value = descend(domain_, {Position{pebble.position}, pebble.value}, to);
    pebble.position = to;
  }
  const std::uint32_t next = pebbles_[current_pebble].position + 1;
  pebbles_[current_pebble] = {next, next, 0, descend(domain_, nearest_above(next), next)};

  for (Pebble& pebble : moving) {
    if (pebble.destination != next || next + pebble.stride >= length_) continue;
    const ChainElement start = nearest_above(next + pebble.stride);
    pebble = {number(start.position), next + pebble.stride, pebble.stride, start.value};
  }
}

ChainElement OneWayChain::at(Position position) {
  const std::uint32_t wanted = number(position);
  if (wanted > length_) throw std::out_of_range("the chain has no such position");
  const std::uint32_t current = pebbles_[current_pebble].position;
  if (wanted > current && (wanted - current) > (length_ - wanted) / pebbles_.size())
    place_pebbles(wanted);
  while (pebbles_[current_pebble].position < wanted) step();
  return {position, descend(domain_, nearest_above(wanted), wanted)};
}

std::optional<ChainElement> walk_chain(const Domain& domain, const ChainElement& from,
                                       Position to) {
  if (to > from.position) return std::nullopt;
  return ChainElement{to, descend(domain, from, number(to))};
}

bool ChainVerifier::verify(const ChainElement& element) {
  if (number(element.position) > length_) return false;
  if (element.position <= newest_.position)
    return descend(domain_, newest_, number(element.position)) == element.value;
  if (descend(domain_, element, number(newest_.position)) != newest_.value) return false;
  newest_ = element;
  return true;
}

}  // namespace verip::crypto
