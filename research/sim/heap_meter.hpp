#pragma once

#include <cstddef>
#include <functional>

namespace verip {

// The bytes that this thread frees while `destroy` runs, without the allocator's overhead. This
// measures any defence's state without the defence's help, and gives the same in every run.
std::size_t bytes_freed_by(const std::function<void()>& destroy);

}  // namespace verip
