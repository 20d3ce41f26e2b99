// Identifiers are empty enums, so that one kind cannot be passed for another. These convert them.
#pragma once

#include <cstddef>
#include <type_traits>

namespace verip {

template <typename Id>
  requires std::is_enum_v<Id>
constexpr std::underlying_type_t<Id> raw(Id id) {
  return static_cast<std::underlying_type_t<Id>>(id);
}

template <typename Id>
  requires std::is_enum_v<Id>
constexpr Id id_at(std::size_t index) {
  return static_cast<Id>(index);
}

}  // namespace verip
