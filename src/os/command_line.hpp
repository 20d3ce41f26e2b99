// Command lines. A program describes itself as a tree of Commands, in plain data; run_program()
// parses argv against the tree and calls the chosen one. CLI11 stays inside command_line.cpp.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/time.hpp"

namespace verip {

inline constexpr int exit_findings = 1;
inline constexpr int exit_bad_input = 2;

struct Option {
  enum class Count : std::uint8_t { optional, required, repeated };

  std::string name;   // "--seed", or "FILE" for a positional argument.
  std::string value;  // What to call its value in the help. Empty for a flag.
  std::string help;
  Count count = Count::optional;

  bool is_positional() const { return !name.starts_with('-'); }
};

// The options that the user gave, by name. A bad value throws an Error that names the option.
class Arguments {
 public:
  void add(const std::string& name, std::vector<std::string> values) {
    given_[name] = std::move(values);
  }

  void remove(const std::string& name) { given_.erase(name); }

  const std::map<std::string, std::vector<std::string>>& given() const { return given_; }
  bool has(const std::string& name) const { return given_.contains(name); }
  std::string text(const std::string& name, const std::string& otherwise = {}) const;
  std::vector<std::string> all(const std::string& name) const;
  std::optional<std::int64_t> integer(const std::string& name, std::int64_t low,
                                      std::int64_t high) const;
  std::optional<double> number(const std::string& name, double low, double high) const;
  std::optional<Duration> seconds(const std::string& name, double low, double high) const;
  // The position in `names` of the value, or of `otherwise`.
  std::size_t choice(const std::string& name, const std::vector<std::string>& names,
                     const std::string& otherwise = {}) const;

 private:
  std::map<std::string, std::vector<std::string>> given_;
};

struct Command {
  std::string name;
  std::string summary;
  std::string example;
  std::vector<Option> options;
  std::function<int(const Arguments&)> run;  // Empty if it only holds subcommands.
  std::vector<Command> subcommands;
  // Another program parses its arguments, --help too: `run` is called at once, with none.
  bool is_external = false;
};

// Parses, runs, reports any error on standard error, and returns the exit status.
int run_program(const Command& program, int argc, char** argv);

}  // namespace verip
