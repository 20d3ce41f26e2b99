// Reading veripd.toml into a DaemonConfig; docs/configuration.md lists the keys. config_reader.cpp
// reads the top level, and leaves interfaces, keys and policies to the other readers. If there is a
// manifest, manifest_check.hpp then refuses settings that contradict it.
#pragma once

#include <set>

#include "document/value.hpp"
#include "os/files.hpp"
#include "router/config.hpp"
#include "wire/kernel_route.hpp"

namespace verip {

inline constexpr int config_format = 1;
inline constexpr std::size_t max_interfaces = 10'000;  // [[interface]] entries.
inline constexpr double min_timer_seconds = 0.1;
inline constexpr double max_update_seconds = 24 * 3600;
inline constexpr double max_timeout_seconds = 7 * 24 * 3600;

struct KernelConfig {
  KernelTable target;
  bool install = true;
  bool graceful_restart = false;
};

struct MetricsConfig {
  Address address = Address::ipv4(0x7F000001);  // 127.0.0.1
  std::uint16_t port = 9520;

  friend bool operator==(const MetricsConfig&, const MetricsConfig&) = default;
};

// The settings that concern Linux and not RIP.
struct ProcessConfig {
  KernelConfig kernel;
  std::optional<MetricsConfig> metrics;
  std::optional<std::string> user;
  std::string vrf;  // Empty for the default one.
};

using FileReader = std::function<TextFile(const std::string& path)>;

struct DaemonConfig {
  RouterConfig router;
  ProcessConfig process;
  std::optional<crypto::PublicKey> authority;  // The key that signed the manifest.
  std::string manifest_path;
  std::set<std::string> secret_files;
};

// A warning for each file with a secret that other users can read.
std::vector<std::string> exposed_secrets(const DaemonConfig& config);

// Substitutes for the files that a configuration names, since the simulator has no files.
struct Preloaded {
  std::shared_ptr<const Manifest> manifest;
  std::optional<crypto::PrivateKey> private_key;
  FileReader read = read_text_file;
};

// These check everything that can be checked without running, and throw Error with the file, line
// and cause. Paths in the document are relative to `file`.
DaemonConfig load_config(const std::string& path, const FileReader& read = read_text_file);
DaemonConfig read_config(const Value& document, const std::string& file,
                         const Preloaded& preloaded = {});

}  // namespace verip
