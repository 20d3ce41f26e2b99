// Counts the calling thread's cryptographic operations, which the simulator reports for a defence.
#pragma once

#include <cstdint>

namespace verip::crypto {

struct Work {
  std::uint64_t digests = 0;  // Of whole messages; an HMAC is two. See also hashes_computed().
  std::uint64_t public_key_operations = 0;  // Signatures made or checked, and key agreements.
};

inline thread_local constinit Work work_done;

}  // namespace verip::crypto
