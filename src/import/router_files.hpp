// Finds the configuration files below the given paths, and groups them by router.
#pragma once

#include "import/notes.hpp"

namespace verip::importer {

struct RouterFiles {
  std::string name;  // Unique among the routers.
  std::vector<TextFile> files;
};

// Throws Error for a path that cannot be read and, unless `accepts_anything`, for a file that is
// not a router's configuration. Inside a folder, such a file only raises a note.
std::vector<RouterFiles> gather_routers(const std::vector<std::string>& paths,
                                        bool accepts_anything, Notes& notes);

}  // namespace verip::importer
