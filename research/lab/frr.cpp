#include <pwd.h>
#include <sched.h>
#include <sys/mount.h>
#include <unistd.h>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "os/files.hpp"
#include "research/lab/routing_daemon.hpp"

namespace verip {
namespace {

std::string authentication_lines(const PeerSettings::Key& key) {
  if (key.algorithm == wire::Algorithm::password) {
    return fmt::format(" ip rip authentication mode text\n ip rip authentication string {}\n",
                       key.secret);
  }
  if (key.algorithm != wire::Algorithm::md5)
    throw Error("FRR authenticates only with a password or MD5");
  return " ip rip authentication mode md5 auth-length rfc\n ip rip authentication key-chain lab\n";
}

std::string ripd_config(const PeerSettings& settings) {
  std::string config;
  const bool is_ng = settings.version == wire::Version::ng;
  std::string router = is_ng ? "router ripng\n"
                             : fmt::format("router rip\n version {}\n",
                                           settings.version == wire::Version::v1 ? 1 : 2);
  router += " redistribute connected\n";
  if (const auto& key = settings.key)
    config += fmt::format("key chain lab\n key {}\n  key-string {}\n", raw(key->id), key->secret);
  // FRR has no link cost. It adds 1 to received metrics, or instead an offset-list's offset.
  config += fmt::format("{}access-list everything seq 5 permit any\n", is_ng ? "ipv6 " : "");
  for (const PeerSettings::Interface& interface : settings.interfaces) {
    config += fmt::format("interface {}\n{}", interface.name,
                          settings.key ? authentication_lines(*settings.key) : "");
    router += fmt::format(" network {}\n", interface.name);
    if (interface.cost > Metric(1))
      router += fmt::format(" offset-list everything in {} {}\n", interface.cost, interface.name);
  }
  for (const Prefix& prefix : settings.originate) router += fmt::format(" route {}\n", prefix);
  const Timers& timers = settings.timers;
  return config + router +
         fmt::format(" timers basic {} {} {}\n", whole_seconds_up(timers.update),
                     whole_seconds_up(timers.timeout), whole_seconds_up(timers.garbage));
}

// FRR starts only if the user frr and the groups frr and frrvty exist. Where its package was merely
// unpacked they do not, so its daemons see account files of ours, which give them this id instead.
constexpr uid_t nobody = 65534;

void write_accounts(const Machine& machine) {
  machine.write("passwd", fmt::format("frr:x:{0}:{0}::/nonexistent:/usr/sbin/nologin\n", nobody));
  machine.write("group", fmt::format("frr:x:{0}:\nfrrvty:x:{0}:frr\n", nobody));
  // Otherwise vtysh asks PAM, whose rules for FRR exist only where the package is installed.
  machine.write("vtysh.conf", "username root nopassword\n");
}

// Gives the calling process private mounts: those account files, and scratch folders for what FRR
// would leave in /run/frr and /var/tmp/frr. An installed FRR also runs where mounts are forbidden.
void isolate_from_system(const Machine& machine, bool has_system_account) {
  if (::unshare(CLONE_NEWNS) != 0) return;
  if (::mount(nullptr, "/", nullptr, MS_REC | MS_PRIVATE, nullptr) != 0) return;
  for (const char* folder : {"/run", "/var/tmp"})
    if (!machine.folder().starts_with(folder)) ::mount("tmpfs", folder, "tmpfs", 0, nullptr);
  if (has_system_account) return;
  for (const std::string name : {"passwd", "group"}) {
    const std::string target = "/etc/" + name;
    checked(::mount(machine.path(name).c_str(), target.c_str(), nullptr, MS_BIND, nullptr), target);
  }
}

class Frr final : public RoutingDaemon {
 public:
  Frr(Machine& machine, Process& ripd, bool is_ng)
      : RoutingDaemon(ripd), machine_(machine), is_ng_(is_ng) {}

  // vtysh prints "R(n) PREFIX NEXT-HOP METRIC ...". RIPng has the interface before the metric.
  LearnedRoutes routes() override {
    LearnedRoutes routes;
    const std::string table =
        run_vtysh(machine_, is_ng_ ? "ripngd" : "ripd", is_ng_ ? "show ipv6 ripng" : "show ip rip");
    const std::vector<std::string_view> words = split_words(table);
    const std::size_t metric_at = is_ng_ ? 4 : 3;
    for (std::size_t i = 0; i + metric_at < words.size(); ++i) {
      if (words[i] != "R(n)") continue;
      const auto prefix = Prefix::parse(words[i + 1]);
      const auto next_hop = Address::parse(words[i + 2]);
      const Metric metric(parse_integer(words[i + metric_at]).value_or(Metric::infinity().value()));
      if (prefix && next_hop && metric.is_finite()) routes[*prefix] = {metric, *next_hop};
    }
    return routes;
  }

 private:
  Machine& machine_;
  bool is_ng_;
};

}  // namespace

Process& start_frr_daemon(Machine& machine, const std::string& name, std::string_view config) {
  const std::string program = require_program(name, "frr");
  const passwd* user = ::getpwnam("frr");
  if (!file_exists(machine.path("passwd"))) write_accounts(machine);
  const std::string config_path = machine.write(name + ".conf", config);
  for (const std::string& path : {machine.folder(), config_path})
    checked(::chown(path.c_str(), user ? user->pw_uid : nobody, user ? user->pw_gid : nobody),
            path);

  Process& process = machine.start_function([&]() -> int {
    isolate_from_system(machine, user != nullptr);
    execute({program, "-f", config_path, "-i", machine.path(name + ".pid"), "-z",
             machine.path("zserv.api"), "--vty_socket", machine.folder(), "-P", "0", "--log",
             "stdout"});
  });
  await_socket(process, machine.path(name + ".vty"));
  return process;
}

std::string run_vtysh(Machine& machine, const std::string& daemon, const std::string& commands) {
  return machine.run({require_program("vtysh", "frr"), "--config_dir", machine.folder(),
                      "--vty_socket", machine.folder(), "-d", daemon, "-c", commands});
}

std::unique_ptr<RoutingDaemon> start_frr(Machine& machine, const PeerSettings& settings) {
  if (settings.bfd) throw Error("FRR's ripd cannot use BFD");
  const std::string config = ripd_config(settings);
  start_frr_daemon(machine, "zebra", "");
  const bool is_ng = settings.version == wire::Version::ng;
  return std::make_unique<Frr>(machine,
                               start_frr_daemon(machine, is_ng ? "ripngd" : "ripd", config), is_ng);
}

}  // namespace verip
