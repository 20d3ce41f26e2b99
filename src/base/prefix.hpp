#pragma once

#include "base/address.hpp"

namespace verip {

constexpr std::uint32_t mask_of_length(unsigned length) {
  return length >= 32 ? ~0U : ~(~0U >> length);
}

// A block of addresses. Bits beyond its length are always zero. The default is 0.0.0.0/0.
class Prefix {
 public:
  constexpr Prefix() = default;
  // Clears the host bits of `address`.
  constexpr Prefix(const Address& address, unsigned length)
      : family_(address.family()),
        length_(static_cast<std::uint8_t>(std::min(length, address_bits(family_)))) {
    words_[0] = address.words()[0] & mask_of_length(length_);
    for (unsigned i = 1; 32 * i < length_; ++i) {
      words_[i] = address.words()[i] & mask_of_length(length_ - 32 * i);
    }
  }

  static constexpr Prefix host(const Address& address) { return {address, 128}; }
  static constexpr Prefix everything(Family family) { return {Address::unspecified(family), 0}; }
  // "address/length", or a bare address for a host. Host bits are cleared.
  static std::optional<Prefix> parse(std::string_view text);

  // The address must have no host bits. Faster than the constructor, for each entry received.
  constexpr void assign_ipv4(std::uint32_t address, unsigned length) {
    words_ = {address, 0, 0, 0};
    family_ = Family::ipv4;
    length_ = static_cast<std::uint8_t>(length);
  }

  constexpr Address address() const { return {family_, words_}; }
  constexpr unsigned length() const { return length_; }
  constexpr Family family() const { return family_; }
  constexpr bool is_host() const { return length_ == address_bits(family_); }
  constexpr bool is_default() const { return length_ == 0; }

  constexpr bool contains(const Address& other) const { return Prefix(other, length_) == *this; }
  constexpr bool contains(const Prefix& other) const {
    return other.length_ >= length_ && contains(other.address());
  }

  // With a secret seed, a neighbour cannot choose prefixes that collide.
  std::uint64_t hash(std::uint64_t seed) const {
    std::uint64_t state = mix(seed ^ (std::uint64_t{length_} << 32 | words_[0]));
    if (family_ == Family::ipv4) return state;
    state = mix(state ^ (std::uint64_t{words_[1]} << 32 | words_[2]));
    return mix(state ^ words_[3]);
  }

  std::string to_string() const;

  friend constexpr bool operator==(const Prefix& a, const Prefix& b) {
    return a.words_[0] == b.words_[0] && a.length_ == b.length_ && a.family_ == b.family_ &&
           a.words_[1] == b.words_[1] && a.words_[2] == b.words_[2] && a.words_[3] == b.words_[3];
  }
  // By family, then address, then length: the order in which operators read tables.
  friend constexpr std::strong_ordering operator<=>(const Prefix& a, const Prefix& b) {
    const auto order = a.address() <=> b.address();
    return std::is_neq(order) ? order : a.length_ <=> b.length_;
  }

 private:
  static std::uint64_t mix(std::uint64_t value) {
    value *= 0x9E3779B97F4A7C15U;
    value = (value ^ value >> 32) * 0xD6E8FEB86659FD93U;
    return value ^ value >> 32;
  }

  Address::Words words_{};
  Family family_ = Family::ipv4;
  std::uint8_t length_ = 0;
};

// For tables whose keys come from the operator, not from the network.
struct PrefixHash {
  std::size_t operator()(const Prefix& prefix) const { return prefix.hash(0); }
};

}  // namespace verip
