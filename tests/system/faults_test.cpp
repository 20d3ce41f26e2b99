// Two real daemons that run strict, one of which has things go wrong around it.
#include <fcntl.h>
#include <glob.h>
#include <sched.h>
#include <sys/mount.h>
#include <sys/resource.h>
#include <sys/socket.h>

#include <csignal>
#include <filesystem>
#include <thread>

#include "base/random.hpp"
#include "kernel/unix_socket.hpp"
#include "manifest/key_file.hpp"
#include "manifest/manifest_file.hpp"
#include "os/event_loop.hpp"
#include "os/files.hpp"
#include "os/state_folder.hpp"
#include "support/daemon_fixture.hpp"
#include "wire/side_channel.hpp"

namespace verip {
namespace {

class Faults : public DaemonTest {
 protected:
  void SetUp() override {
    DaemonTest::SetUp();
    if (!testbed) return;
    socket.reset();
    const std::array keys = {crypto::PrivateKey::generate(), crypto::PrivateKey::generate()};
    manifest = read_manifest(TextFile{
        "", fmt::format(
                "format = 1\n[[router]]\nname = 'r1'\naddress = '10.255.0.1'\npublic_key = '{}'\n"
                "[[router]]\nname = 'r2'\naddress = '10.255.0.2'\npublic_key = '{}'\n"
                "[[link]]\nsubnet = '10.0.0.0/24'\nends = {{ r1 = '10.0.0.1', r2 = '10.0.0.2' }}\n",
                keys[0].public_key(), keys[1].public_key())});
    for (const int number : {1, 2}) {
      Machine& machine = number == 1 ? *router : *neighbour;
      machine.ip(fmt::format("address add 10.255.0.{}/32 dev lo\n", number));
      machine.write("router.key", key_file_text(keys[number - 1]));
      write_veripd_config(machine,
                          fmt::format("router = 'r{}'\nmanifest = '../network.toml'\nauthority = "
                                      "'{}'\nprivate_key_file = 'router.key'\n"
                                      "defences = ['strict']\nredistribute = "
                                      "['connected']\n[timers]\nupdate = 1\ntimeout = 12\n"
                                      "[[interface]]\nname = 'e*'\nkeys = [{{ id = 1, algorithm = "
                                      "'hmac-sha256', secret = 'sesame' }}]\n",
                                      number, authority.public_key()));
    }
    publish_manifest();
    peer.emplace(*neighbour);
  }

  void publish_manifest() {
    ++manifest.serial;
    manifest.signature = sign_manifest(manifest, authority);
    testbed->folder().write("network.toml", to_toml(manifest_document(manifest)));
  }

  // `prepare` runs in the daemon's own process.
  void start(const std::function<void()>& prepare = [] {}) {
    const std::vector<std::string> command = Veripd::command_for(*router);
    victim.emplace(*router, router->start_function([&]() -> int {
      prepare();
      execute(command);
    }));
  }

  // Only the daemon sees this file system.
  void start_with_state_on_tmpfs(unsigned long flags, const std::string& filling) {
    make_folder(router->path("state"), Access::owner_only);
    start([&] {
      checked(::unshare(CLONE_NEWNS), "unshare");
      checked(::mount(nullptr, "/", nullptr, MS_REC | MS_PRIVATE, nullptr), "mount");
      checked(::mount("state", router->path("state").c_str(), "tmpfs", flags, "size=4k"), "mount");
      if (!filling.empty()) router->write("state/filling", filling);
    });
  }

  bool has_routes() {
    return has_kernel_route(*router, "10.255.0.2", "10.0.0.2") &&
           has_kernel_route(*neighbour, "10.255.0.1", "10.0.0.1");
  }

  // The daemon is asked first, since the kernel may still have the routes of one that was killed.
  void expect_routing() {
    EXPECT_TRUE(eventually([&] {
      return victim->routes().contains(net("10.255.0.2/32")) && has_routes();
    })) << victim->process().output()
        << peer->process().output();
    EXPECT_EQ(to_json(victim->show("alerts")) + to_json(peer->show("alerts")), "[][]");
  }

  // Longer than a route lasts unrefreshed.
  void expect_routes_to_stay(const std::function<void()>& meanwhile = [] {}) {
    for (const Time end = monotonic_now() + 14s; monotonic_now() < end;) {
      meanwhile();
      ASSERT_TRUE(has_routes()) << victim->process().output() << peer->process().output();
      std::this_thread::sleep_for(100ms);
    }
    expect_routing();
  }

  void expect_logged(std::string_view text) {
    EXPECT_TRUE(eventually([&] { return contains(victim->process().output(), text); }))
        << text << " is not in\n"
        << victim->process().output();
  }

  // The daemon and the process that writes its files. The whole group must be gone, or it could
  // still hold the sockets when the next daemon starts.
  void kill_both() {
    const pid_t group = victim->process().pid();
    ::kill(-group, SIGKILL);
    victim->process().wait(10s);
    EXPECT_TRUE(eventually([&] { return ::kill(-group, 0) != 0; }));
  }

  struct StateFiles {
    std::vector<std::string> records;
    std::vector<std::string> unfinished;
  };

  StateFiles state_files() const {
    StateFiles files;
    for (const auto& entry : std::filesystem::directory_iterator(router->path("state"))) {
      (entry.path().has_extension() ? files.unfinished : files.records)
          .push_back(entry.path().filename());
    }
    return files;
  }

  crypto::PrivateKey authority = crypto::PrivateKey::generate();
  NetworkDescription manifest;
  std::optional<Veripd> peer;
  std::optional<Veripd> victim;
};

TEST_F(Faults, AKillDuringAStateWriteLeavesTheOldRecord) {
  start();
  expect_routing();
  kill_both();
  const StateFolder state(router->path("state"));
  const StateFiles before = state_files();
  std::map<std::string, std::optional<Bytes>> old_records;
  for (const std::string& name : before.records) old_records[name] = state.load(name);
  ASSERT_TRUE(old_records["rip-sequence"]);

  // strace kills a process as it is about to make a written record the current one.
  std::vector<std::string> command = {"strace", "-f",
                                      "-o",     "/dev/null",
                                      "-e",     "trace=/^rename",
                                      "-e",     "inject=/^rename:signal=KILL"};
  std::ranges::copy(Veripd::command_for(*router), std::back_inserter(command));
  victim.emplace(*router, router->start(command));
  expect_logged("the process that reads and writes veripd's files has ended");
  expect_routing();
  expect_routes_to_stay();
  kill_both();
  for (const auto& [name, record] : old_records) EXPECT_EQ(state.load(name), record) << name;
  const std::vector<std::string> abandoned = state_files().unfinished;
  ASSERT_EQ(abandoned.size(), before.unfinished.size() + 1);

  for (const std::string& name : abandoned)
    std::filesystem::last_write_time(state.path_of(name),
                                     std::filesystem::file_time_type::clock::now() - 1h);
  start();
  expect_routing();
  expect_routes_to_stay();
  for (const std::string& name : abandoned) EXPECT_FALSE(file_exists(state.path_of(name))) << name;
  EXPECT_FALSE(contains(victim->process().output(), "damaged"));
}

TEST_F(Faults, AFullStateFolderIsLoggedAndRoutingGoesOn) {
  start_with_state_on_tmpfs(0, std::string(4096, 'x'));
  expect_routing();
  expect_logged("state/rip-sequence: No space left on device");
  publish_manifest();
  EXPECT_EQ(run_verip({"reload", "--socket", Veripd::socket_of(*router)}).status, 0);
  peer->process().signal(SIGHUP);
  expect_logged("a manifest older than serial 2 would not be refused");
  expect_routing();
}

TEST_F(Faults, AReadOnlyStateFolderIsLoggedAndRoutingGoesOn) {
  start_with_state_on_tmpfs(MS_RDONLY, {});
  expect_routing();
  expect_logged("state/rip-sequence: Read-only file system");
  expect_routes_to_stay();
}

TEST_F(Faults, CorruptStateFilesAreLoggedAndReplaced) {
  start();
  expect_routing();
  kill_both();
  const std::vector<std::string> records = state_files().records;
  ASSERT_GE(records.size(), 4U);
  for (const std::string& name : records) {
    std::string content = read_file(router->path("state/" + name));
    content[15] ^= 1;
    router->write("state/" + name, name.size() % 2 == 0 ? content : "");
  }
  std::this_thread::sleep_for(1s);
  start();
  expect_routing();
  expect_routes_to_stay();
  for (const std::string& name : records) {
    expect_logged(name + ": the state file is damaged");
    EXPECT_NO_THROW(StateFolder(router->path("state")).load(name));
  }
}

TEST_F(Faults, ClockJumpsAreLoggedAndMoveNoTimer) {
  glob_t library{};
  ASSERT_EQ(::glob("/usr/lib/*/faketime/libfaketime.so.1", 0, nullptr, &library), 0);
  const std::string preload = library.gl_pathv[0];
  ::globfree(&library);
  // The daemon reads the file after it has given up root.
  const TemporaryFolder open_to_all;
  std::filesystem::permissions(open_to_all.path(), std::filesystem::perms::others_exec,
                               std::filesystem::perm_options::add);
  const std::string offset = open_to_all.path() + "/offset";
  replace_file(offset, "+0", Access::everyone_reads);
  start([&] {
    ::setenv("LD_PRELOAD", preload.c_str(), 1);
    ::setenv("FAKETIME_TIMESTAMP_FILE", offset.c_str(), 1);
    for (const char* name : {"FAKETIME_NO_CACHE", "FAKETIME_DONT_FAKE_MONOTONIC",
                             "FAKETIME_DISABLE_SHM", "NO_FAKE_STAT"})
      ::setenv(name, "1", 1);
  });
  expect_routing();
  replace_file(offset, "+86400", Access::everyone_reads);
  expect_routes_to_stay();
  expect_logged("the clock jumped forward by 86400 s");
  replace_file(offset, "-1000000000", Access::everyone_reads);
  expect_routes_to_stay();
  expect_logged("the clock jumped back by 1000086400 s");
}

TEST_F(Faults, InterfacesMayFlapBeRenamedAndVanish) {
  start();
  expect_routing();
  const Footprint before = footprint_of(victim->process());
  std::string flaps;
  for (int i = 0; i < 300; ++i) flaps += "link set e0 down\nlink set e0 up\n";
  router->ip(flaps);
  expect_logged("e0 is down");
  expect_routing();

  router->ip("link set e0 down\nlink set e0 name other\nlink set other up\n");
  expect_logged("e0 is now called other");
  EXPECT_TRUE(eventually([&] { return peer->routes().empty(); }));
  EXPECT_TRUE(victim->routes().empty());
  router->ip("link set other down\nlink set other name e7\nlink set e7 up\n");
  expect_routing();

  for (int i = 0; i < 20; ++i) {
    router->ip(i == 0 ? "link del e7\n" : "link del e0\n");
    testbed->connect({{router, "e0", {"10.0.0.1/24"}}, {neighbour, "e0", {"10.0.0.2/24"}}});
  }
  expect_logged("e7 is gone");
  expect_routing();
  EXPECT_TRUE(eventually(
      [&] { return footprint_of(victim->process()).descriptors <= before.descriptors; }));
  EXPECT_LT(footprint_of(victim->process()).heap_kib, before.heap_kib + 1024);
}

TEST_F(Faults, StalledControlClientsHoldUpNothing) {
  start();
  expect_routing();
  const Footprint before = footprint_of(victim->process());
  std::vector<Descriptor> stalled;
  expect_routes_to_stay([&] {
    for (const char* request :
         {"", "{\"show\": ", "{\"do\": \"follow\"}\n", "{\"show\": \"routes\"}\n"})
      write_all(stalled.emplace_back(connect_unix(Veripd::socket_of(*router))).get(), request,
                "socket");
  });
  EXPECT_LE(footprint_of(victim->process()).descriptors, before.descriptors + 32);
  EXPECT_LT(footprint_of(victim->process()).heap_kib, before.heap_kib + 1024);
}

TEST_F(Faults, ALogThatNobodyReadsHoldsUpNothing) {
  const std::string pipe = router->path("log");
  checked(::mkfifo(pipe.c_str(), 0600), pipe);
  const Descriptor reader(::open(pipe.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC), pipe);
  std::array<char, 4096> block{};
  while (::write(reader.get(), block.data(), block.size()) > 0) continue;
  start([&] { ::dup2(::open(pipe.c_str(), O_WRONLY), STDERR_FILENO); });
  expect_routing();

  while (::read(reader.get(), block.data(), block.size()) > 0) continue;
  victim->process().signal(SIGHUP);
  EXPECT_TRUE(eventually([&] { return ::read(reader.get(), block.data(), block.size()) > 0; }));
  EXPECT_TRUE(contains({block.data(), block.size()}, "the log could not take"));
}

TEST_F(Faults, WithoutDescriptorsClientsAreTurnedAway) {
  start([] {
    const rlimit few{24, 24};
    ::setrlimit(RLIMIT_NOFILE, &few);
  });
  expect_routing();
  const Footprint before = footprint_of(victim->process());
  std::vector<Descriptor> clients(24);
  for (Descriptor& client : clients) client = connect_unix(Veripd::socket_of(*router));
  char byte = 0;
  EXPECT_TRUE(
      eventually([&] { return ::recv(clients.back().get(), &byte, 1, MSG_DONTWAIT) == 0; }));
  router->ip("route del 10.255.0.2\n");
  EXPECT_TRUE(eventually([&] { return has_routes(); }));
  clients.clear();
  EXPECT_TRUE(eventually(
      [&] { return footprint_of(victim->process()).descriptors <= before.descriptors; }));
  expect_routing();
}

TEST_F(Faults, AFloodOnBothPortsIsCountedAndDisplacesNoRoute) {
  Machine& flooder = testbed->add_machine();
  router->ip("link del e0\n");
  testbed->connect({{router, "e0", {"10.0.0.1/24"}},
                    {neighbour, "e0", {"10.0.0.2/24"}},
                    {&flooder, "e0", {"10.0.0.3/24"}}});
  const InterfaceId way_out = index_of(flooder, "e0");
  std::array<std::optional<UdpSocket>, 2> sockets;
  flooder.network().run_inside([&] {
    sockets[0].emplace(520, way_out);
    sockets[1].emplace(5520, way_out);
  });
  start();
  expect_routing();
  const Footprint before = footprint_of(victim->process());

  // Half are noise. The others are right but for their digest, and claim to be from r2.
  Random random(1);
  const crypto::Hmac wrong_key(crypto::HashAlgorithm::sha256, as_bytes("wrong"));
  std::size_t sent = 0;
  expect_routes_to_stay([&] {
    for (const std::size_t end = std::min<std::size_t>(sent + 2000, 200'000); sent < end; ++sent) {
      Bytes payload(random.below(500));
      for (std::uint8_t& byte : payload) byte = static_cast<std::uint8_t>(random.below(256));
      const std::array records = {wire::Record{{}, payload}};
      if (sent % 4 == 0) payload = with_md5(rip_response({{"10.255.0.2/32", 16}}), 1, 9, "wrong");
      if (sent % 4 == 1)
        payload = wire::seal_datagram({wire::hash_name("r2"), wire::hash_name("r1"), ~0ULL},
                                      records, wrong_key);
      const std::uint16_t port = sent % 2 == 0 ? 520 : 5520;
      sockets[sent % 2]->send({way_out, ip("10.0.0.3"), ip("10.0.0.1"), port, port, 1, payload});
    }
  });
  EXPECT_GT(victim->counters()["bad_packets"].number(), static_cast<double>(sent) / 4);
  EXPECT_GT(victim->counters()["bad_messages"].number(), static_cast<double>(sent) / 4);
  expect_logged("dropped a packet from 10.0.0.3");
  expect_logged("dropped a side-channel message from 10.0.0.3");
  expect_logged("were suppressed");
  EXPECT_LT(std::ranges::count(victim->process().output(), '\n'), 200);
  EXPECT_LT(footprint_of(victim->process()).heap_kib, before.heap_kib + 1024);
}

TEST_F(Faults, AnothersRouteAtOurPriorityIsNeverReplaced) {
  router->ip("route add 10.255.0.2 via 10.0.0.9 proto static metric 120\n");
  start();
  ASSERT_TRUE(eventually([&] { return !victim->routes().empty(); }));
  expect_logged("another route to 10.255.0.2/32 has priority 120");
  EXPECT_TRUE(has_kernel_route(*router, "10.255.0.2", "10.0.0.9"));
  router->ip("route del 10.255.0.2 proto static\n");
  expect_routing();
}

// With its alternative names, the interface's message is larger than a dump's usual part.
TEST_F(Faults, AVeryLongNetlinkMessageIsReadWhole) {
  std::string names;
  for (int i = 0; i < 400; ++i)
    names += fmt::format("link property add dev e0 altname {:x>120}\n", i);
  start();
  expect_routing();
  router->ip(names + "link set e0 down\n");
  expect_logged("e0 is down");
  router->ip("link set e0 up\n");
  expect_routing();
  kill_both();
  start();
  expect_logged("e0 is up");
}

}  // namespace
}  // namespace verip
