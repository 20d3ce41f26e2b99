// Independent runs on several cores.
#pragma once

#include <cstddef>
#include <functional>

namespace verip {

// The processors that this process may use.
unsigned usable_cores();

// Calls `work` for 0 to count - 1, in rising order, on up to `jobs` threads. What `work` returns is
// then called under a lock, to hand in the result; when that returns false, no more work is begun.
// The first exception is rethrown here.
using HandIn = std::function<bool()>;
void run_in_parallel(std::size_t count, unsigned jobs,
                     const std::function<HandIn(std::size_t)>& work);

}  // namespace verip
