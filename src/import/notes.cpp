#include "import/notes.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip::importer {

std::string Note::to_string() const {
  if (origin.line == 0) return printable(fmt::format("{}: {}", origin.file, why));
  constexpr std::size_t max_shown_bytes = 160;  // Cut at the start of a UTF-8 character.
  std::size_t shown = std::min(origin.text.size(), max_shown_bytes);
  while (shown > 0 && shown < origin.text.size() && (origin.text[shown] & 0xC0) == 0x80) --shown;
  return printable(fmt::format("{}:{}: {}{}: {}", origin.file, origin.line,
                               origin.text.substr(0, shown),
                               shown < origin.text.size() ? "..." : "", why));
}

}  // namespace verip::importer
