#pragma once

#include <string_view>

#include "verip/crypto/hash.hpp"

namespace verip::bench {

inline std::string_view name_of(crypto::Instructions instructions) {
  constexpr std::array names{"fastest", "portable", "sha_ni", "avx2", "avx512", "aes_ni", "vaes"};
  return names.at(static_cast<std::size_t>(instructions));
}

inline std::vector<crypto::Instructions> paths_of(crypto::Backend backend) {
  std::vector<crypto::Instructions> paths = crypto::available_instructions(backend);
  paths.push_back(crypto::Instructions::fastest);
  return paths;
}

}  // namespace verip::bench
