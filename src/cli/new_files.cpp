#include "cli/new_files.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip {

std::string folder_name(const std::string& router, std::set<std::string>& taken) {
  std::string base = router.substr(0, 64);
  std::ranges::replace_if(
      base, [](unsigned char c) { return c >= 0x80 || (std::isalnum(c) == 0 && c != '-'); }, '_');
  if (base[0] == '-') base[0] = '_';
  std::string name = base;
  for (int number = 2; !taken.insert(lower_case(name)).second; ++number)
    name = fmt::format("{}_{}", base, number);
  return name;
}

std::vector<std::string> write_new_files(const std::string& folder,
                                         const std::vector<NewFile>& files) {
  std::vector<std::string> paths;
  for (const NewFile& file : files) {
    paths.push_back(fmt::format("{}/{}", folder, file.path));
    if (file_exists(paths.back()))
      throw error_at(paths.back(), 0, "this exists already, so nothing was written");
  }
  for (std::size_t i = 0; i < files.size(); ++i) {
    make_folder(folder_of(paths[i]), Access::everyone_reads);
    create_file(paths[i], files[i].content, files[i].access);
  }
  return paths;
}

}  // namespace verip
