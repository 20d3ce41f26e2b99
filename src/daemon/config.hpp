// veripd.toml. docs/configuration.md is the reference.
#pragma once

#include "base/value.hpp"
#include "router/config.hpp"

namespace verip {

inline constexpr int config_format = 1;

struct DaemonConfig {
  RouterConfig router;
  std::optional<crypto::PublicKey> authority;  // It has signed the manifest.
  std::string manifest_path;
};

// In place of the files that a configuration names. The simulator has no files.
struct Preloaded {
  std::shared_ptr<const Manifest> manifest;
  std::optional<crypto::PrivateKey> private_key;
};

// These check everything that can be checked without running, and throw Error with the file, line
// and cause. Paths in the document are relative to `file`.
DaemonConfig load_config(const std::string& path);
DaemonConfig read_config(const Value& document, const std::string& file,
                         const Preloaded& preloaded = {});

}  // namespace verip
