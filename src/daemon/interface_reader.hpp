#pragma once

#include "base/field.hpp"
#include "router/config.hpp"

namespace verip {

// One [[interface]] of the configuration `file`.
InterfaceConfig read_interface(const Field& field, const std::string& file);

}  // namespace verip
