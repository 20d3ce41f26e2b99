// Turns the manual's Markdown into roff, so that a man page can be made from it. It knows what the
// manual uses: headings, paragraphs, lists, code blocks, tables, `code`, **bold** and links.
#include <cctype>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "manual/writers.hpp"

namespace verip {
namespace {

// "[text](page.md#part)" becomes "text (page.md)", or just "text" for a link within the page.
std::string without_links(std::string text) {
  for (std::size_t middle = 0; (middle = text.find("](")) != std::string::npos;) {
    const std::size_t open = text.rfind('[', middle);
    const std::size_t close = text.find(')', middle);
    if (open == std::string::npos || close == std::string::npos) break;
    const std::string target = text.substr(middle + 2, close - middle - 2);
    const std::string page = target.substr(0, target.find('#'));
    text.replace(middle, close + 1 - middle, page.empty() ? "" : " (" + page + ')');
    text.erase(open, 1);
  }
  return text;
}

// A paragraph or a table's cell, as one line of roff with its code in bold.
std::string inline_roff(std::string_view markdown) {
  std::string text = without_links(std::string(trim(markdown)));
  for (std::size_t at = 0; (at = text.find("**")) != std::string::npos;) text.replace(at, 2, "`");
  std::string line;
  bool is_bold = false;
  for (const std::string_view part : split(text, '`')) {
    line += is_bold ? fmt::format("\\fB{}\\fR", roff(part)) : roff(part);
    is_bold = !is_bold;
  }
  return line + '\n';
}

std::string capitals(std::string_view text) {
  std::string result;
  for (const char c : text)
    result += static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  return result;
}

std::vector<std::string_view> cells_of(std::string_view row) {
  return split(row.substr(1, row.rfind('|') - 1), '|');
}

// A table is too wide for a terminal, so a row becomes a tagged paragraph. The first cell is the
// tag and the last the text; those between follow under their column's name: "Default: 30".
std::string row_roff(std::string_view header, std::string_view row) {
  const std::vector<std::string_view> names = cells_of(header);
  const std::vector<std::string_view> cells = cells_of(row);
  std::string text = ".TP\n" + inline_roff(cells.front());
  if (!trim(cells.back()).empty()) text += inline_roff(cells.back());
  for (std::size_t i = 1; i + 1 < cells.size(); ++i) {
    if (!trim(cells[i]).empty())
      text += fmt::format(".br\n{}: {}", trim(names.at(i)), inline_roff(cells[i]));
  }
  return text;
}

}  // namespace

std::string markdown_to_roff(std::string_view markdown) {
  std::string page;
  std::string paragraph;  // Collected whole, since a link or code may span lines.
  std::string_view table_header;
  bool in_code = false;
  const auto end_paragraph = [&] {
    if (paragraph.starts_with("- "))
      page += ".IP \\(bu 2\n" + inline_roff(paragraph.substr(2));
    else if (!paragraph.empty())
      page += ".PP\n" + inline_roff(paragraph);
    paragraph.clear();
  };
  for (const std::string_view line : split(markdown, '\n')) {
    if (!line.starts_with('|')) table_header = {};
    if (line.empty() || line.starts_with("```") || line.starts_with("- ")) end_paragraph();
    if (line.starts_with("```")) {
      in_code = !in_code;
      page += in_code ? ".IP\n.EX\n" : ".EE\n";
    } else if (in_code) {
      page += roff(line) + '\n';
    } else if (line.starts_with("# ")) {
      page += ".SH " + inline_roff(capitals(line.substr(2)));
    } else if (line.starts_with('#')) {
      page += ".SS " + inline_roff(line.substr(line.find(' ')));
    } else if (line.starts_with('|')) {
      if (table_header.empty())
        table_header = line;
      else if (line.find_first_not_of("|-: ") != std::string_view::npos)
        page += row_roff(table_header, line);
    } else if (!line.empty()) {
      paragraph += fmt::format("{} ", trim(line));
    }
  }
  end_paragraph();
  return page;
}

}  // namespace verip
