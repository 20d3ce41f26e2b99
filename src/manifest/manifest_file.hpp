// The manifest as a file: network.toml.
#pragma once

#include "document/value.hpp"
#include "manifest/description.hpp"

namespace verip {

inline constexpr int manifest_format = 1;

// Tells a manifest from a router's configuration.
bool looks_like_manifest(const Value& document);

// These throw Error with the file, line and cause.
NetworkDescription read_manifest(const TextFile& file);
NetworkDescription read_manifest(const Value& document, std::string_view file);

// Leaves out whatever has its default value.
Value manifest_document(const NetworkDescription& network);

// A signature covers what the manifest says, not how it is laid out or commented.
crypto::Signature sign_manifest(const NetworkDescription& network,
                                const crypto::PrivateKey& authority);
bool is_signed_by(const NetworkDescription& network, const crypto::PublicKey& authority);

// The text of `file` with this serial and a signature. Everything else stays as it was written.
std::string signed_text(const TextFile& file, std::int64_t serial,
                        const crypto::PrivateKey& authority);

}  // namespace verip
