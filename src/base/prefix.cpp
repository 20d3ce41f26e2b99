#include "base/prefix.hpp"

#include "base/strings.hpp"

namespace verip {

std::optional<Prefix> Prefix::parse(std::string_view text) {
  const std::size_t slash = text.find('/');
  const auto address = Address::parse(text.substr(0, slash));
  if (!address) return std::nullopt;
  if (slash == std::string_view::npos) return host(*address);
  const auto length = parse_integer(text.substr(slash + 1));
  if (!length || *length < 0 || *length > address_bits(address->family())) return std::nullopt;
  return Prefix(*address, static_cast<unsigned>(*length));
}

std::string Prefix::to_string() const {
  return address().to_string() + '/' + std::to_string(length_);
}

}  // namespace verip
