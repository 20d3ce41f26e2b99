// Writes the completion scripts for bash and zsh.
#include "base/format.hpp"
#include "base/strings.hpp"
#include "defence/registry.hpp"
#include "manual/writers.hpp"

#if VERIP_RESEARCH
#include "research/attack/catalogue.hpp"
#include "research/topology/built_in.hpp"
#endif

namespace verip {
namespace {

// What Tab offers for an argument: `words`, separated by spaces, and file names if `paths` is set.
struct Completions {
  std::string words;
  bool paths = false;
};

Completions completions_for(const Option& option) {
  if (option.name == "--defence") return {"none auth " + join(defence_names(), " ")};
#if VERIP_RESEARCH
  if (option.name == "--attack") {
    std::vector<std::string> names;
    for (const AttackKind& kind : attack_kinds()) names.emplace_back(kind.name);
    return {join(names, " ")};
  }
  if (option.name == "TOPOLOGY") return {join(built_in_names(), " "), true};
#endif
  if (option.name == "SUBJECT") return {"routes neighbours interfaces alerts"};
  const std::string& kind = option.is_positional() ? option.name : option.value;
  if (kind.find('|') != std::string::npos && kind == lower_case(kind))
    return {fmt::format("{}", fmt::join(split(kind, '|'), " "))};
  const std::vector<std::string> kinds_of_path = {"FILE",    "DIR",      "PATH",
                                                  "CAPTURE", "TOPOLOGY", "RESULTS"};
  return {.paths = std::ranges::count(kinds_of_path, kind) != 0};
}

std::string bash_choices(const Completions& completions) {
  return fmt::format("choices='{}' paths={}", completions.words, completions.paths);
}

// The branches of a `case` on "COMMAND WORDS:PREVIOUS WORD".
void add_bash_cases(const Command& command, const std::string& words, std::string& cases,
                    std::vector<std::string>& commands) {
  std::string options = "--help";
  Completions positional;
  for (const Option& option : command.options) {
    if (option.is_positional()) {
      positional = completions_for(option);
      continue;
    }
    options += ' ' + option.name;
    if (!option.value.empty())
      cases += fmt::format("    '{}:{}') {} ;;\n", words, option.name,
                           bash_choices(completions_for(option)));
  }
  for (const Command& subcommand : command.subcommands) {
    positional.words += subcommand.name + ' ';
    commands.push_back(fmt::format("'{} {}'", words, subcommand.name));
    add_bash_cases(subcommand, words + ' ' + subcommand.name, cases, commands);
  }
  cases +=
      fmt::format("    '{}':*) options='{}' {} ;;\n", words, options, bash_choices(positional));
}

// Escapes help text for a single-quoted specification of zsh's _arguments.
std::string zsh_text(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (std::string_view("[]:\\`$").find(c) != std::string_view::npos) escaped += '\\';
    escaped += c == '\'' ? "'\\''" : std::string(1, c);
  }
  return escaped;
}

std::string zsh_action(const Completions& completions) {
  if (completions.words.empty()) return completions.paths ? "_files" : " ";
  if (!completions.paths) return fmt::format("({})", completions.words);
  return fmt::format("{{compadd {}; _files}}", completions.words);
}

std::string zsh_specification(const Option& option) {
  const char* repeats = option.count == Option::Count::repeated ? "*" : "";
  if (option.is_positional())
    return fmt::format("{}:{}:{}", repeats, option.name, zsh_action(completions_for(option)));
  if (option.value.empty()) return fmt::format("{}[{}]", option.name, zsh_text(option.help));
  return fmt::format("{}{}=[{}]:{}:{}", repeats, option.name, zsh_text(option.help),
                     zsh_text(option.value), zsh_action(completions_for(option)));
}

std::string zsh_functions(const Command& command, const std::string& name) {
  std::string arguments = "  _arguments '--help[Print the options and an example]'";
  for (const Option& option : command.options)
    arguments += fmt::format(" \\\n    '{}'", zsh_specification(option));
  if (command.subcommands.empty()) return fmt::format("{}() {{\n{}\n}}\n\n", name, arguments);

  std::string functions;
  std::string listed;
  for (const Command& subcommand : command.subcommands) {
    functions += zsh_functions(subcommand, name + '_' + subcommand.name);
    listed += fmt::format("    '{}:{}'\n", subcommand.name, zsh_text(subcommand.summary));
  }
  return functions + fmt::format(R"({0}() {{
  local context state state_descr line
  local -A opt_args
  local -a listed=(
{1}  )
{2} ':command:->command' '*::argument:->rest' && return
  case $state in
    command) _describe command listed ;;
    rest) (( $+functions[{0}_$words[1]] )) && {0}_$words[1] ;;
  esac
}}

)",
                                 name, listed, arguments);
}

}  // namespace

std::string bash_completion(const Command& program) {
  std::string cases;
  std::vector<std::string> commands = {fmt::format("'{}'", program.name)};
  add_bash_cases(program, program.name, cases, commands);
  return fmt::format(R"(# shellcheck shell=bash
_{0}() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} command={0} word options='' choices='' paths=false
  for word in "${{COMP_WORDS[@]:1:COMP_CWORD-1}}"; do
    case "$command $word" in {1}) command+=" $word" ;; esac
  done
  case "$command:${{COMP_WORDS[COMP_CWORD-1]}}" in
{2}  esac
  if [[ $current == -* || ( -z $choices && $paths == false ) ]]; then choices=$options paths=false; fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current"; "$paths" && compgen -f -- "$current")
  if "$paths"; then compopt -o filenames 2>/dev/null; fi
  return 0
}}
complete -F _{0} {0}
)",
                     program.name, join(commands, " | "), cases);
}

std::string zsh_completion(const Command& program) {
  return fmt::format("#compdef {0}\n\n{1}_{0}_main \"$@\"\n", program.name,
                     zsh_functions(program, fmt::format("_{}_main", program.name)));
}

}  // namespace verip
