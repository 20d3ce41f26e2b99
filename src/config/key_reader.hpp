#pragma once

#include "config/config.hpp"
#include "document/field.hpp"

namespace verip {

// Reads the file that `field` of the configuration `file` names, and reports a failure at `field`.
TextFile read_named_file(const Field& field, const std::string& file, const FileReader& read);

// From a key's `secret`, `secret_hex` or `secret_file`. Never empty.
std::string read_secret(const Field& key, const std::string& file, const FileReader& read);

// The `keys` of one [[interface]] of the configuration `file`.
std::vector<KeyConfig> read_keys(const Field& interface, const std::string& file,
                                 const FileReader& read);

}  // namespace verip
