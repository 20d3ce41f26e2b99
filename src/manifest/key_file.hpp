// The private key file: TOML with the keys `format` and `private_key`.
#pragma once

#include "crypto/identity.hpp"
#include "document/text_file.hpp"

namespace verip {

inline constexpr int key_format = 1;

std::string key_file_text(const crypto::PrivateKey& key);

// Throws Error. No message quotes the file, since any part of it may be secret.
crypto::PrivateKey read_key_file(const TextFile& file);

}  // namespace verip
