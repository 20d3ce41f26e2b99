#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/bytes.hpp"

namespace verip {

enum class Family : std::uint8_t { ipv4, ipv6 };

constexpr unsigned address_bits(Family family) { return family == Family::ipv4 ? 32 : 128; }

// An IPv4 or IPv6 address. The default is 0.0.0.0.
class Address {
 public:
  // Most significant first, in host order. IPv4 uses the first and leaves the others zero.
  using Words = std::array<std::uint32_t, 4>;

  constexpr Address() = default;
  constexpr Address(Family family, const Words& words) : family_(family), words_(words) {}

  static constexpr Address ipv4(std::uint32_t value) { return {Family::ipv4, {value, 0, 0, 0}}; }
  static constexpr Address unspecified(Family family) { return {family, {}}; }
  // From 4 or 16 bytes in network order.
  static std::optional<Address> from_bytes(ByteView bytes);
  static std::optional<Address> parse(std::string_view text);

  constexpr Family family() const { return family_; }
  constexpr bool is_ipv4() const { return family_ == Family::ipv4; }
  constexpr const Words& words() const { return words_; }
  constexpr std::uint32_t ipv4_value() const { return words_[0]; }

  constexpr bool is_unspecified() const {
    return (words_[0] | words_[1] | words_[2] | words_[3]) == 0;
  }
  constexpr bool is_multicast() const {
    return is_ipv4() ? words_[0] >> 28 == 0xE : words_[0] >> 24 == 0xFF;
  }
  constexpr bool is_loopback() const {
    return is_ipv4() ? words_[0] >> 24 == 127 : words_ == Words{0, 0, 0, 1};
  }
  constexpr bool is_ipv6_link_local() const { return !is_ipv4() && words_[0] >> 22 == 0x3FA; }

  // The address `offset` places further on, within the last 32 bits.
  Address plus(std::uint32_t offset) const;

  std::size_t size() const { return address_bits(family_) / 8; }
  // Writes size() bytes in network order.
  void store(std::uint8_t* destination) const;
  Bytes to_bytes() const;
  std::string to_string() const;

  friend constexpr bool operator==(const Address&, const Address&) = default;
  friend constexpr std::strong_ordering operator<=>(const Address&, const Address&) = default;

 private:
  Family family_ = Family::ipv4;
  Words words_{};
};

}  // namespace verip
