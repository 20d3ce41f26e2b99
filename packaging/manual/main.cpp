// Writes the files that go below share/ when verip is installed.
#include "base/format.hpp"
#include "cli/research_program.hpp"
#include "daemon/program.hpp"
#include "manual/writers.hpp"
#include "os/files.hpp"

#if VERIP_RESEARCH
#include "research/cli/commands.hpp"
#endif

namespace verip {
namespace {

Command documented_program() {
#if VERIP_RESEARCH
  return research_program();
#else
  return operator_program(nullptr);
#endif
}

constexpr std::string_view verip_closing = R"(.SH EXIT STATUS
0 on success, 1 if a command that looks for faults found some, and 2 for bad usage or a bad file.
.SH SEE ALSO
.BR verip (1),
.BR veripd (8),
and the manual, which starts at
.IR /usr/share/doc/verip/README.md .
)";

constexpr std::string_view veripd_closing = R"(.SH SIGNALS
.TP
.B HUP
Read the configuration, manifest and keys again. A bad file changes nothing.
.TP
.BR TERM ", " INT
Withdraw the routes from the neighbours and the kernel, and stop.
.TP
.B USR2
Stop, and leave the routes for a restart.
.SH FILES
.TP
.I /etc/verip/veripd.toml
The configuration that the systemd unit uses. Its keys are in
.IR /usr/share/doc/verip/docs/configuration.md .
.TP
.I /var/lib/verip
Sequence numbers and the newest manifest serial.
.TP
.I /run/verip/veripd.sock
The control socket.
.SH EXIT STATUS
0 after a stop, and 2 if it cannot start.
.SH SEE ALSO
.BR verip (1),
.BR verip\-check (1),
.BR verip\-import (1),
.BR verip\-show (1)
)";

void write_below(const std::string& folder, const std::string& name, const std::string& text) {
  const std::string path = folder + '/' + name;
  make_folder(folder_of(path), Access::everyone_reads);
  replace_file(path, text, Access::everyone_reads);
}

void write_pages(const std::string& folder, const Command& command, const std::string& words) {
  std::string name = words;
  std::ranges::replace(name, ' ', '-');
  write_below(folder, fmt::format("man/man1/{}.1", name),
              man_page(command, words, 1, verip_closing));
  for (const Command& subcommand : command.subcommands)
    write_pages(folder, subcommand, words + ' ' + subcommand.name);
}

int write_manual(const Arguments& arguments) {
  const std::string folder = arguments.text("DIR");
  write_pages(folder, documented_program(), "verip");
  write_below(folder, "man/man8/veripd.8", man_page(veripd_program(), "veripd", 8, veripd_closing));
  for (const Command& program : {documented_program(), veripd_program()}) {
    write_below(folder, "bash-completion/completions/" + program.name, bash_completion(program));
    write_below(folder, "zsh/site-functions/_" + program.name, zsh_completion(program));
  }
  return 0;
}

}  // namespace
}  // namespace verip

int main(int argc, char** argv) {
  return verip::run_program({"write_manual",
                             "Write the man pages and shell completion",
                             "write_manual build/share",
                             {{"DIR", "", "Where they go", verip::Option::Count::required}},
                             verip::write_manual},
                            argc, argv);
}
