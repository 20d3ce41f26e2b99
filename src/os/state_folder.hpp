#pragma once

#include <optional>
#include <string>

#include "base/bytes.hpp"

namespace verip {

// Small named records that outlive the daemon, a file each:
//
//   "verip-state" (11)  format (1)  record  SHA-256 of all that precedes it (32)
class StateFolder {
 public:
  // Creates the folder if it is missing.
  explicit StateFolder(std::string path);

  // Both throw Error: on a failed write, and on a file that is damaged or too new.
  void store(std::string_view name, ByteView record) const;
  std::optional<Bytes> load(std::string_view name) const;

  std::string path_of(std::string_view name) const { return path_ + '/' + std::string(name); }

 private:
  std::string path_;
};

}  // namespace verip
