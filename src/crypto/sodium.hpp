#pragma once

#include <sodium.h>

#include <stdexcept>

namespace verip::crypto {

// libsodium must be initialised once before use; doing so is safe from several threads.
inline void require_sodium() {
  static const bool ready = sodium_init() >= 0;
  if (!ready) throw std::runtime_error("libsodium could not be initialised");
}

}  // namespace verip::crypto
