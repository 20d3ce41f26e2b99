#include "verip/crypto/mw_chain.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <stdexcept>

#include "hashchain/chains/mw_branch.hpp"

namespace verip::crypto {
namespace {

MwDigits with_checksum(const MwShape& shape, MwDigits digits) {
  std::uint32_t sum = 0;
  for (std::size_t i = 0; i < digits.size(); ++i) sum += shape.signature[i] - 1U - digits[i];
  for (const std::uint16_t length : shape.checksum) {
    digits.push_back(static_cast<std::uint16_t>(sum % length));
    sum /= length;
  }
  return digits;
}

// The digits of each branch's secret end.
MwDigits branch_tops(const MwShape& shape) {
  MwDigits tops = shape.signature;
  tops.insert(tops.end(), shape.checksum.begin(), shape.checksum.end());
  for (std::uint16_t& top : tops) --top;
  return tops;
}

void require_valid(const MwShape& shape) {
  if (!shape.is_valid()) throw std::invalid_argument("these branches do not make an MW-chain");
}

void require_fit(const MwDigits& digits, const MwDigits& tops) {
  if (!std::ranges::equal(digits, tops, std::less_equal()))
    throw std::invalid_argument("the digits do not fit the MW-chain's branches");
}

// The branches of one step.
class Branches {
 public:
  Branches(const Domain& domain, Position position, std::size_t count)
      : hashing_(domain), step_(number(position)), tweaks_(count), values_(count) {}

  SecretVector<ChainValue>& values() { return values_; }

  void grow_from(const ChainValue& head) {
    for (std::uint32_t branch = 0; branch < values_.size(); ++branch) {
      tweaks_[branch] = hashing_.tweak(Purpose::branch_head, step_, branch);
      values_[branch] = head;
    }
    hashing_.singles(tweaks_.data(), values_.data(), values_.data(), values_.size());
  }

  // Hashes each branch down from its digit in `from` to that in `to`. Branches are sorted by steps,
  // most first, and each starts so that all end together: every batch is a prefix of `lanes`.
  void descend(const MwDigits& from, const MwDigits& to) {
    assert(from.size() == values_.size() && to.size() == values_.size());
    const auto steps = [&](std::uint32_t branch) { return number(from[branch] - to[branch]); };
    std::vector<std::uint32_t> order(values_.size());
    std::iota(order.begin(), order.end(), 0U);
    std::ranges::sort(order, std::greater(), steps);
    SecretVector<ChainValue> lanes(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) lanes[i] = values_[order[i]];

    std::size_t walking = 0;
    for (std::uint32_t left = steps(order[0]); left > 0; --left) {
      while (walking < order.size() && steps(order[walking]) == left) ++walking;
      for (std::size_t i = 0; i < walking; ++i)
        tweaks_[i] = branch_tweak(hashing_, Position{step_}, order[i], to[order[i]] + left);
      hashing_.singles(tweaks_.data(), lanes.data(), lanes.data(), walking);
    }
    for (std::size_t i = 0; i < order.size(); ++i) values_[order[i]] = lanes[i];
  }

  // §4.6 hashes all the public ends in one call. Hashing them in pairs allows batches.
  ChainElement join() {
    std::uint32_t joined = 0;
    for (std::size_t size = values_.size(); size > 1; size -= size / 2) {
      for (std::size_t i = 0; i < size / 2; ++i)
        tweaks_[i] = hashing_.tweak(Purpose::branch_join, step_, joined++);
      hashing_.pairs(tweaks_.data(), values_.data(), values_.data(), size / 2);
      if (size % 2 == 1) values_[size / 2] = values_[size - 1];
    }
    return {Position{step_ - 1}, values_[0]};
  }

 private:
  Hashing hashing_;
  std::uint32_t step_;
  std::vector<ChainValue> tweaks_;
  SecretVector<ChainValue> values_;
};

}  // namespace

bool MwShape::is_valid() const {
  const auto fits = [](std::uint16_t length) { return length >= 2 && length <= max_branch_size; };
  if (signature.empty() || branches() > max_branch_size || !std::ranges::all_of(signature, fits) ||
      !std::ranges::all_of(checksum, fits))
    return false;
  std::size_t greatest_sum = 0;
  for (const std::uint16_t length : signature) greatest_sum += length - 1U;
  for (const std::uint16_t length : checksum) greatest_sum /= length;
  return greatest_sum == 0;
}

MwDigits MwShape::digits_of(std::uint64_t number) const {
  require_valid(*this);
  MwDigits digits;
  for (const std::uint16_t length : signature) {
    digits.push_back(static_cast<std::uint16_t>(number % length));
    number /= length;
  }
  if (number != 0) throw std::out_of_range("the number is too large for the MW-chain's branches");
  return with_checksum(*this, std::move(digits));
}

MwDigits MwShape::digits_of(const ChainValue& value) const {
  require_valid(*this);
  MwDigits digits;
  digits.reserve(branches());
  std::uint32_t bits = 0;
  int held = 0;
  std::size_t next = 0;
  for (const std::uint16_t length : signature) {
    if (!std::has_single_bit(length))
      throw std::invalid_argument("only branches whose lengths are powers of two can sign bits");
    const int width = std::countr_zero(length);
    for (; held < width; held += 8)
      bits = bits << 8 | (next < value_size ? value.bytes[next++] : 0U);
    held -= width;
    digits.push_back(static_cast<std::uint16_t>(bits >> held & (length - 1U)));
  }
  return with_checksum(*this, std::move(digits));
}

MwChain::MwChain(const Domain& domain, MwShape shape) : domain_(domain), shape_(std::move(shape)) {
  require_valid(shape_);
}

ChainElement MwChain::head(const Seed& seed, Position position) const {
  return {position, Hashing(domain_).derive(seed, Purpose::head, number(position))};
}

std::optional<ChainElement> MwChain::walk(const ChainElement& from, Position to) const {
  if (to > from.position) return std::nullopt;
  const MwDigits tops = branch_tops(shape_);
  const MwDigits ends(tops.size());
  ChainElement element = from;
  while (element.position > to) {
    Branches branches(domain_, element.position, tops.size());
    branches.grow_from(element.value);
    branches.descend(tops, ends);
    element = branches.join();
  }
  return element;
}

MwSignature MwChain::sign(const ChainElement& key, const MwDigits& digits) const {
  if (key.position == Position{0}) throw std::invalid_argument("an anchor cannot sign");
  const MwDigits tops = branch_tops(shape_);
  require_fit(digits, tops);
  Branches branches(domain_, key.position, tops.size());
  branches.grow_from(key.value);
  branches.descend(tops, digits);
  return {branches.values().begin(), branches.values().end()};
}

std::optional<ChainElement> MwChain::recover(Position position, const MwDigits& digits,
                                             std::span<const ChainValue> signature) const {
  require_fit(digits, branch_tops(shape_));
  if (position == Position{0} || signature.size() != digits.size()) return std::nullopt;
  Branches branches(domain_, position, digits.size());
  std::ranges::copy(signature, branches.values().begin());
  branches.descend(digits, MwDigits(digits.size()));
  return branches.join();
}

}  // namespace verip::crypto
