#include "support/fixtures.hpp"

#include "os/files.hpp"

namespace verip {

std::string source_path(std::string_view name) {
  return sibling_program(VERIP_CHECKOUT + std::string(name));
}

}  // namespace verip
