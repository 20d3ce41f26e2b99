#include "os/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>

#include "base/ids.hpp"
#include "os/descriptor.hpp"

namespace verip {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view temporary_mark = ".tmp-";

// Removes the half-written file if anything fails.
void write_and_sync(const Descriptor& file, const std::string& own_path, std::string_view content,
                    const std::string& shown_path) {
  try {
    write_all(file.get(), content, shown_path);
    checked(::fsync(file.get()), shown_path);
  } catch (const Error&) {
    ::unlink(own_path.c_str());
    throw;
  }
}

// A rename survives a crash only once its folder has been synced.
void sync_folder_of(const std::string& path) {
  const std::string name = folder_of(path);
  const Descriptor folder(::open(name.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC), name);
  checked(::fsync(folder.get()), name);
}

}  // namespace

void write_all(int fd, std::string_view content, std::string_view what) {
  while (!content.empty()) {
    const ssize_t written = ::write(fd, content.data(), content.size());
    if (written < 0 && errno == EINTR) continue;
    content.remove_prefix(checked(written, what));
  }
}

void replace_file(const std::string& path, std::string_view content, Access access) {
  std::error_code unresolved;
  const fs::path resolved = fs::canonical(path, unresolved);  // Write through a symbolic link.
  const std::string target = unresolved ? path : resolved.string();
  struct stat old{};
  const mode_t mode = ::stat(target.c_str(), &old) == 0 ? old.st_mode & 0777 : raw(access);

  std::string temporary = target + std::string(temporary_mark) + "XXXXXX";
  const Descriptor file(::mkostemp(temporary.data(), O_CLOEXEC), path);
  ::fchmod(file.get(), mode);
  write_and_sync(file, temporary, content, path);
  if (::rename(temporary.c_str(), target.c_str()) != 0) {
    const int cause = errno;
    ::unlink(temporary.c_str());
    errno = cause;
    throw errno_error(path);
  }
  sync_folder_of(target);
}

void remove_abandoned_files(const std::string& folder) {
  const auto long_ago = fs::file_time_type::clock::now() - std::chrono::minutes(1);
  std::error_code ignored;
  for (fs::directory_iterator entry(folder, ignored), end; entry != end; entry.increment(ignored)) {
    const std::string extension = entry->path().extension();
    if (extension.starts_with(temporary_mark) && extension.size() == temporary_mark.size() + 6 &&
        entry->last_write_time(ignored) < long_ago)
      fs::remove(entry->path(), ignored);
  }
}

void create_file(const std::string& path, std::string_view content, Access access) {
  const Descriptor file(::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, raw(access)),
                        path);
  write_and_sync(file, path, content, path);
}

void make_folder(const std::string& path, Access access) {
  std::error_code error;
  if (fs::create_directories(path, error) && access == Access::owner_only) {
    fs::permissions(path, fs::perms::owner_all, error);
  }
  if (error) throw Error("cannot create the folder " + path + ": " + error.message());
}

bool file_exists(const std::string& path) { return ::access(path.c_str(), F_OK) == 0; }

bool is_readable_by_all(const std::string& path) {
  struct stat status{};
  return ::stat(path.c_str(), &status) == 0 && (status.st_mode & S_IROTH) != 0;
}

std::string folder_of(const std::string& path) {
  const fs::path parent = fs::path(path).parent_path();
  return parent.empty() ? "." : parent.string();
}

std::string path_beside(const std::string& file, const std::string& path) {
  return (fs::path(file).parent_path() / path).string();
}

std::string sibling_program(std::string_view name) {
  std::error_code ignored;
  return (fs::read_symlink("/proc/self/exe", ignored).parent_path() / name).string();
}

std::string read_file(const std::string& path, std::size_t max_bytes) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"),
                                                             &std::fclose);
  if (!file) throw errno_error(path);
  std::string bytes;
  std::array<char, 16384> block{};
  while (std::feof(file.get()) == 0 && std::ferror(file.get()) == 0) {
    bytes.append(block.data(), std::fread(block.data(), 1, block.size(), file.get()));
    if (bytes.size() > max_bytes) throw OverLimit::size(path, max_bytes);
  }
  if (std::ferror(file.get()) != 0) throw errno_error(path);
  return bytes;
}

TextFile read_text_file(const std::string& path) { return decode_text(path, read_file(path)); }

}  // namespace verip
