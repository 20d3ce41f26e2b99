#include <algorithm>

#include "base/format.hpp"
#include "manual/writers.hpp"

namespace verip {
namespace {

std::string synopsis(const Command& command, const std::string& words) {
  std::string line = fmt::format("\\fB{}\\fR", roff(words));
  if (!command.subcommands.empty()) return line + " \\fICOMMAND\\fR ...\n";
  for (const Option& option : command.options) {
    const bool is_required = option.count == Option::Count::required;
    if (option.is_positional()) {
      line += fmt::format(" \\fI{}\\fR{}", option.name,
                          option.count == Option::Count::repeated ? "..." : "");
    } else if (is_required) {
      line += fmt::format(" \\fB{}\\fR \\fI{}\\fR", roff(option.name), roff(option.value));
    }
  }
  return line + " [\\fIOPTION\\fR]...\n";
}

}  // namespace

std::string roff(std::string_view text) {
  std::string escaped = text.find_first_of(".'") == 0 ? "\\&" : "";
  for (const char c : text) {
    if (c == '\\')
      escaped += "\\e";
    else if (c == '-')
      escaped += "\\-";
    else if (c == '`')
      escaped += "\\(aq";
    else
      escaped += c;
  }
  return escaped;
}

std::string page_head(std::string_view name, int section, std::string_view summary) {
  return fmt::format(".TH {0} {1} \"\" \"verip {2}\"\n.nh\n.ad l\n.SH NAME\n{0} \\- {3}\n",
                     roff(name), section, VERIP_VERSION, roff(summary));
}

std::string man_page(const Command& command, const std::string& words, int section,
                     std::string_view closing) {
  std::string name = words;
  std::ranges::replace(name, ' ', '-');
  std::string page =
      page_head(name, section, command.summary) + ".SH SYNOPSIS\n" + synopsis(command, words);
  if (!command.subcommands.empty()) page += ".SH COMMANDS\n";
  for (const Command& subcommand : command.subcommands)
    page += fmt::format(".TP\n.BR {} (1)\n{}\n", roff(name + '-' + subcommand.name),
                        roff(subcommand.summary));
  page += ".SH OPTIONS\n";
  for (const Option& option : command.options) {
    page += option.is_positional() ? fmt::format(".TP\n\\fI{}\\fR\n", option.name)
                                   : fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n", roff(option.name),
                                                 roff(option.value));
    page += roff(option.help) + '\n';
  }
  return fmt::format(
      "{}.TP\n.B \\-\\-help\nPrint the options and an example\n.SH EXAMPLE\n.EX\n{}\n.EE\n{}", page,
      roff(command.example), closing);
}

}  // namespace verip
