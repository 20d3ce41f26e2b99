#pragma once

#include <string>

namespace verip {

// A new folder under TMPDIR that is removed, with all it holds, when the object ends.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  const std::string& path() const { return path_; }
  // Writes a file, and returns its path.
  std::string write(const std::string& name, std::string_view content) const;

 private:
  std::string path_;
};

// Writes a file without fsync, and returns its path.
std::string write_scratch_file(const std::string& path, std::string_view content);

}  // namespace verip
