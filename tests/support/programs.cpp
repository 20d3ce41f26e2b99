#include "support/programs.hpp"

#include <fcntl.h>
#include <sys/wait.h>

#include <filesystem>
#include <thread>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "os/event_loop.hpp"
#include "os/files.hpp"

namespace verip {

Finished run_command(const std::vector<std::string>& arguments) {
  const TemporaryFolder folder;
  const std::string out = folder.write("out", "");
  const std::string err = folder.write("err", "");
  const pid_t child = checked(::fork(), "fork");
  if (child == 0) {
    ::dup2(::open(out.c_str(), O_WRONLY), STDOUT_FILENO);
    ::dup2(::open(err.c_str(), O_WRONLY), STDERR_FILENO);
    try {
      execute(arguments);
    } catch (const Error&) {
      ::_exit(127);
    }
  }
  int status = 0;
  ::waitpid(child, &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          read_file(out, SIZE_MAX), read_file(err)};
}

Finished run_verip(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), sibling_program("verip"));
  return run_command(arguments);
}

Finished verip_with(std::string_view words) {
  std::vector<std::string> arguments;
  for (const std::string_view word : split_words(words)) arguments.emplace_back(word);
  return run_verip(arguments);
}

Footprint footprint_of(const Process& process) {
  const std::string folder = fmt::format("/proc/{}/", process.pid());
  const std::string status = read_file(folder + "status");
  const std::string statistics = read_file(folder + "stat");
  const std::vector<std::string_view> fields = split_words(statistics);
  const double ticks =
      parse_number(fields.at(13)).value_or(0) + parse_number(fields.at(14)).value_or(0);
  return {std::stoul(status.substr(status.find("RssAnon:") + 8)),
          static_cast<std::size_t>(
              std::ranges::distance(std::filesystem::directory_iterator(folder + "fd"))),
          ticks / static_cast<double>(::sysconf(_SC_CLK_TCK))};
}

bool eventually(const std::function<bool()>& condition, Duration patience) {
  const Time limit = monotonic_now() + patience;
  while (!condition()) {
    if (monotonic_now() > limit) return false;
    std::this_thread::sleep_for(100ms);
  }
  return true;
}

void write_veripd_config(Machine& machine, std::string_view toml) {
  machine.write("veripd.toml", fmt::format("format = 1\n{}", toml));
}

std::unique_ptr<Veripd> start_veripd(Machine& machine, std::string_view toml) {
  write_veripd_config(machine, toml);
  return std::make_unique<Veripd>(machine);
}

std::string kernel_routes(Machine& machine, std::string_view prefix) {
  return machine.ip(fmt::format("route show {} proto rip\n", prefix));
}

bool has_kernel_route(Machine& machine, std::string_view prefix, std::string_view gateway) {
  return machine.ip(fmt::format("route show {}\n", prefix)).find(fmt::format("via {} ", gateway)) !=
         std::string::npos;
}

}  // namespace verip
