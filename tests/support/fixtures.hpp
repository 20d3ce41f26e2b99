#pragma once

#include "document/text_file.hpp"
#include "os/files.hpp"

namespace verip {

// `name` is a path below the checkout.
std::string source_path(std::string_view name);

// `name` is a path below tests/fixtures.
inline std::string fixture_path(std::string_view name) {
  return source_path("tests/fixtures/" + std::string(name));
}
inline std::string read_fixture(std::string_view name) { return read_file(fixture_path(name)); }

}  // namespace verip
