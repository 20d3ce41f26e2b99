// Reading files, and writing them so that a crash or a full disk leaves the old content. All of
// these throw Error.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "document/text_file.hpp"

namespace verip {

// The file's bytes as they are.
std::string read_file(const std::string& path, std::size_t max_bytes = max_text_file_bytes);

// Throws Error if the file cannot be read, is too large, or is not text.
TextFile read_text_file(const std::string& path);

enum class Access : std::uint16_t { owner_only = 0600, everyone_reads = 0644 };

// Returns once the content is on disk. An existing file keeps its permissions.
void replace_file(const std::string& path, std::string_view content, Access access);
// Removes the temporary files of replace_file() calls whose process was killed. Never throws.
void remove_abandoned_files(const std::string& folder);
// Refuses to overwrite.
void create_file(const std::string& path, std::string_view content, Access access);
// Creates missing parents too. `access` applies to the last folder, if it is new.
void make_folder(const std::string& path, Access access);

bool file_exists(const std::string& path);
bool is_readable_by_all(const std::string& path);
std::string folder_of(const std::string& path);
// `path` as seen from the folder that holds `file`.
std::string path_beside(const std::string& file, const std::string& path);
// A program installed next to the running one.
std::string sibling_program(std::string_view name);

void write_all(int fd, std::string_view content, std::string_view what);

}  // namespace verip
