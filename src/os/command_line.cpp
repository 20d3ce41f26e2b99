#include "os/command_line.hpp"

#include <CLI/CLI.hpp>

#include <algorithm>
#include <span>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip {
namespace {

void describe(CLI::App& app, const Command& command) {
  // We report unknown and missing arguments ourselves, to suggest the nearest name.
  app.allow_extras();
  app.footer("Example:\n  " + command.example);
  for (const Option& option : command.options) {
    if (option.value.empty() && !option.is_positional()) {
      app.add_flag(option.name, option.help);
      continue;
    }
    const bool needed = option.count == Option::Count::required && !option.is_positional();
    CLI::Option* added =
        app.add_option(option.name)->description(option.help + (needed ? " (required)" : ""));
    added->type_name(option.value);
    if (option.count == Option::Count::repeated)
      added->take_all()->allow_extra_args(option.is_positional());
  }
  for (const Command& subcommand : command.subcommands) {
    describe(*app.add_subcommand(subcommand.name, subcommand.summary), subcommand);
  }
  if (!command.subcommands.empty()) app.require_subcommand(0, 1);
}

void refuse_unknown_arguments(const CLI::App& app, const Command& command) {
  const std::vector<std::string> left = app.remaining();
  if (left.empty()) return;
  std::vector<std::string> known;
  if (left[0].starts_with('-')) {
    for (const Option& option : command.options) {
      if (!option.is_positional()) known.push_back(option.name);
    }
    throw Error(unknown_name("option", split(left[0], '=')[0], known));
  }
  if (command.subcommands.empty())
    throw Error(fmt::format("unexpected argument {}", in_quotes(left[0])));
  known.reserve(command.subcommands.size());
  for (const Command& subcommand : command.subcommands) known.push_back(subcommand.name);
  throw Error(unknown_name("command", left[0], known));
}

int run(const CLI::App& app, const Command& command) {
  refuse_unknown_arguments(app, command);
  for (const Command& subcommand : command.subcommands) {
    if (app.got_subcommand(subcommand.name))
      return run(*app.get_subcommand(subcommand.name), subcommand);
  }
  if (!command.run) {
    fmt::print(stderr, "{}", app.help(app.get_parent() ? app.get_parent()->get_name() : ""));
    return exit_bad_input;
  }

  Arguments arguments;
  for (const Option& option : command.options) {
    const CLI::Option* given = app.get_option(option.name);
    if (given->count() > 0) {
      arguments.add(option.name, given->results());
    } else if (option.count == Option::Count::required) {
      throw Error(fmt::format("{} is required. For example: {}", option.name, command.example));
    }
  }
  return command.run(arguments);
}

// The program's own options take no values, so the first other word is the subcommand.
const Command* find_external(const Command& program, std::span<char*> words) {
  const auto name = std::ranges::find_if(words, [](const char* word) { return word[0] != '-'; });
  for (const Command& subcommand : program.subcommands) {
    if (subcommand.is_external && name != words.end() && subcommand.name == *name)
      return &subcommand;
  }
  return nullptr;
}

}  // namespace

int run_program(const Command& program, int argc, char** argv) {
  CLI::App app(program.summary, program.name);
  try {
    if (const Command* external = find_external(program, {argv + std::min(argc, 1), argv + argc}))
      return external->run({});
    app.set_version_flag("--version", program.name + " " VERIP_VERSION);
    describe(app, program);
    app.parse(argc, argv);
    const int status = run(app, program);
    if (std::fflush(stdout) != 0) throw errno_error("standard output");
    return status;
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const std::bad_alloc&) {
    fmt::print(stderr, "{}: out of memory\n", program.name);
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}: {}\n", program.name, printable(error.what()));
  }
  return exit_bad_input;
}

}  // namespace verip
