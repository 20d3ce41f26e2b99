#pragma once

#include <cstddef>
#include <functional>

namespace verip {

// The bytes that this thread frees while `destroy` runs, as objects and containers asked for them.
// So it measures any defence's state without the defence's help, the same in every run.
std::size_t bytes_freed_by(const std::function<void()>& destroy);

}  // namespace verip
