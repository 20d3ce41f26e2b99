#include "research/lab/temporary_folder.hpp"

#include <fcntl.h>

#include <cstdlib>
#include <filesystem>

#include "os/descriptor.hpp"
#include "os/files.hpp"

namespace verip {

TemporaryFolder::TemporaryFolder()
    : path_((std::filesystem::temp_directory_path() / "verip-XXXXXX").string()) {
  if (!::mkdtemp(path_.data())) throw errno_error(path_);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string TemporaryFolder::write(const std::string& name, std::string_view content) const {
  return write_scratch_file(path_ + '/' + name, content);
}

std::string write_scratch_file(const std::string& path, std::string_view content) {
  const Descriptor file(::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600), path);
  write_all(file.get(), content, path);
  return path;
}

}  // namespace verip
