#pragma once

#include "config/config.hpp"
#include "document/field.hpp"

namespace verip {

// The `keys` of one [[interface]] of the configuration `file`.
std::vector<KeyConfig> read_keys(const Field& interface, const std::string& file,
                                 const FileReader& read);

}  // namespace verip
