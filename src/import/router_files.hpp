// Finds the configuration files below the given paths, and tells which belong to one router.
#pragma once

#include <vector>

#include "document/text_file.hpp"
#include "import/notes.hpp"

namespace verip::importer {

struct RouterFiles {
  std::string name;  // Unique among the routers.
  std::vector<TextFile> files;
};

// Throws Error for a path that cannot be read, and unless `accepts_anything` for a file that is no
// router's configuration. Such a file within a folder is only noted.
std::vector<RouterFiles> gather_routers(const std::vector<std::string>& paths,
                                        bool accepts_anything, Notes& notes);

}  // namespace verip::importer
