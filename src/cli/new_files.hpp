// Writing a folder of drafted files, as `--out` does.
#pragma once

#include <set>
#include <vector>

#include "os/files.hpp"

namespace verip {

struct NewFile {
  std::string path;  // Within the output folder.
  std::string content;
  Access access = Access::everyone_reads;
};

// A router's name is any text; its folder's name is letters, digits, '-' and '_', and unique.
std::string folder_name(const std::string& router, std::set<std::string>& taken);

// Returns their paths. Throws Error, and writes none, if one of them exists.
std::vector<std::string> write_new_files(const std::string& folder,
                                         const std::vector<NewFile>& files);

}  // namespace verip
