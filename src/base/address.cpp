#include "base/address.hpp"

#include <arpa/inet.h>

namespace verip {

std::optional<Address> Address::from_bytes(ByteView bytes) {
  if (bytes.size() != 4 && bytes.size() != 16) return std::nullopt;
  Words words{};
  for (std::size_t i = 0; i < bytes.size() / 4; ++i) words[i] = load_u32(&bytes[4 * i]);
  return Address(bytes.size() == 4 ? Family::ipv4 : Family::ipv6, words);
}

std::optional<Address> Address::parse(std::string_view text) {
  if (text.find('\0') != std::string_view::npos) return std::nullopt;
  const std::string terminated(text);
  std::array<std::uint8_t, 16> bytes{};
  if (inet_pton(AF_INET, terminated.c_str(), bytes.data()) == 1) {
    return from_bytes(ByteView(bytes).first(4));
  }
  if (inet_pton(AF_INET6, terminated.c_str(), bytes.data()) == 1) return from_bytes(bytes);
  return std::nullopt;
}

Address Address::plus(std::uint32_t offset) const {
  Address result = *this;
  result.words_[is_ipv4() ? 0 : 3] += offset;
  return result;
}

void Address::store(std::uint8_t* destination) const {
  for (std::size_t i = 0; i < size() / 4; ++i) store_u32(destination + 4 * i, words_[i]);
}

Bytes Address::to_bytes() const {
  Bytes bytes(size());
  store(bytes.data());
  return bytes;
}

std::string Address::to_string() const {
  std::array<std::uint8_t, 16> bytes{};
  store(bytes.data());
  std::array<char, INET6_ADDRSTRLEN> text{};
  inet_ntop(is_ipv4() ? AF_INET : AF_INET6, bytes.data(), text.data(), text.size());
  return text.data();
}

}  // namespace verip
