#pragma once

#include "config/config.hpp"
#include "document/field.hpp"

namespace verip {

inline constexpr double min_bfd_seconds = 0.01;
inline constexpr double max_bfd_seconds = 60;

// The `bfd` of one [[interface]] of the configuration `file`. Empty if it is absent or false.
std::optional<bfd::Config> read_bfd(const Field& interface, const std::string& file,
                                    const FileReader& read);

}  // namespace verip
