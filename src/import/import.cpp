#include "import/import.hpp"

#include "import/dialect.hpp"

namespace verip::importer {

Draft import_router(const RouterFiles& router, std::optional<Dialect> dialect) {
  Draft draft{.name = router.name,
              .file = router.files.at(0).name,
              .dialect = dialect ? *dialect : detect_dialect(router.files)};
  if (draft.dialect == Dialect::bird) {
    read_bird(router.files, draft);
  } else {
    read_ios_style(router.files, draft);
  }
  if (draft.entries.empty()) draft.note({draft.file}, "RIP runs on no interface of this router");
  return draft;
}

std::string annotated_toml(const Value& document, const Notes& notes) {
  std::string comments;
  for (const Note& note : notes) comments += "# " + note.to_string() + '\n';
  if (!notes.empty()) comments += '\n';
  return comments + to_toml(document);
}

}  // namespace verip::importer
