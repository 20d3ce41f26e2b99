#pragma once

#include "document/value.hpp"

namespace verip {

// The file's first document, with its aliases expanded. Every scalar is a string. Throws Error.
Value parse_yaml(const TextFile& file);

}  // namespace verip
