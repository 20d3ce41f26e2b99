// Writes the files that are installed below share/, in a folder for each install component.
#include <algorithm>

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
.BR veripd.toml (5).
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
.BR verip\-show (1),
.BR veripd.toml (5)
)";

constexpr std::string_view configuration_closing = R"(.SH SEE ALSO
.BR veripd (8),
.BR verip\-check (1),
.BR verip\-import (1).
The .md files named above are in
.IR /usr/share/doc/verip/docs .
)";

constexpr std::string_view research_text = R"(.SH DESCRIPTION
.B verip
runs this program for the subcommands that a router does not need, such as
.BR verip\-sim (1)
and
.BR verip\-lab (1).
It takes the same command lines, and there is no need to call it by name.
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

// The pages of the research subcommands go into a package of their own.
void write_verip_pages(const std::string& folder, const std::string& research_folder) {
  const Command program = documented_program();
  const std::vector<Command> without_research = operator_program(nullptr).subcommands;
  write_below(folder, "man/man1/verip.1", man_page(program, "verip", 1, verip_closing));
  for (const Command& command : program.subcommands) {
    const bool is_research = std::ranges::any_of(without_research, [&](const Command& other) {
      return other.name == command.name && other.is_external;
    });
    write_pages(is_research ? research_folder : folder, command, "verip " + command.name);
  }
  write_below(research_folder, "man/man1/verip-research.1",
              page_head("verip-research", 1, "The simulator and the lab behind verip") +
                  std::string(research_text) + std::string(verip_closing));
}

std::string configuration_page(const std::string& docs) {
  std::string page = page_head("veripd.toml", 5, "The configuration file of veripd");
  for (const char* name : {"/configuration.md", "/policy.md"})
    page += markdown_to_roff(read_text_file(docs + name).text);
  return page += configuration_closing;
}

int write_manual(const Arguments& arguments) {
  const std::string folder = arguments.text("DIR") + "/programs";
  write_verip_pages(folder, arguments.text("DIR") + "/research");
  write_below(folder, "man/man5/veripd.toml.5", configuration_page(arguments.text("DOCS")));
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
                             "write_manual docs build/share",
                             {{"DOCS", "", "The manual's folder", verip::Option::Count::required},
                              {"DIR", "", "Where they go", verip::Option::Count::required}},
                             verip::write_manual},
                            argc, argv);
}
