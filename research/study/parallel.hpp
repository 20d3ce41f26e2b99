// Independent runs on several cores.
#pragma once

#include <cstddef>
#include <functional>

namespace verip {

// The processors that this process may use.
unsigned usable_cores();

// Calls `work` for 0 to count - 1, on up to `jobs` threads. A Completion that it returns is called
// under a lock, so it may touch shared results. The first exception stops all, and is rethrown.
using Completion = std::function<void()>;
void run_in_parallel(std::size_t count, unsigned jobs,
                     const std::function<Completion(std::size_t)>& work);

}  // namespace verip
