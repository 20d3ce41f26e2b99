// FRR's lab rip_topo1, imported and run on veripd.
#include "base/strings.hpp"
#include "os/files.hpp"
#include "support/programs.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

// Network to "next hop, metric". FRR shows no next hop of RIP's for a router's own routes.
using LabTable = std::map<std::string, std::string>;

LabTable expected_lab_table(const std::string& router) {
  const TextFile file = read_text_file(data_path("configs/labs/rip_topo1/expected_routes.tsv"));
  LabTable table;
  for (const std::string_view line : split(file.text, '\n')) {
    const std::vector<std::string_view> fields = split(line, '\t');
    if (fields.size() != 6 || fields[1] != router) continue;
    table[std::string(fields[3])] =
        fmt::format("{}, {}", fields[2] == "R(n)" ? fields[4] : "own", fields[5]);
  }
  return table;
}

LabTable lab_table_of(Veripd& veripd) {
  LabTable table;
  for (const Value& row : veripd.show("routes")) {
    if (row["status"].text() == "own") table[row["prefix"].text()] = "own, " + row["metric"].text();
  }
  for (const auto& [prefix, route] : veripd.routes())
    table[prefix.to_string()] = fmt::format("{}, {}", route.next_hop, route.metric);
  return table;
}

class ImportedLab : public testing::TestWithParam<bool> {};

TEST_P(ImportedLab, EndsWithTheExpectedRoutes) {
  NEEDS_ROOT();
  NEEDS_DATA();
  Testbed testbed;
  const std::map<std::string, Machine*> machines{{"r1", &testbed.add_machine()},
                                                 {"r2", &testbed.add_machine()},
                                                 {"r3", &testbed.add_machine()}};
  Machine* r1 = machines.at("r1");
  Machine* r2 = machines.at("r2");
  Machine* r3 = machines.at("r3");
  testbed.connect({{r1, "r1-eth1", {"193.1.1.1/26"}}, {r2, "r2-eth0", {"193.1.1.2/26"}}});
  testbed.connect({{r2, "r2-eth1", {"193.1.2.1/24"}}, {r3, "r3-eth1", {"193.1.2.2/24"}}});
  Testbed::add_stub({r1, "r1-eth0", {"192.168.1.1/24"}});
  Testbed::add_stub({r1, "r1-eth2", {"192.168.99.1/24"}});
  Testbed::add_stub({r1, "r1-eth3", {"192.168.98.1/24"}});
  Testbed::add_stub({r3, "r3-eth0", {"192.168.3.1/24"}});
  r3->ip("route add 192.168.2.0/24 via 192.168.3.10");

  const std::string out = testbed.folder().path() + "/imported";
  const std::vector<std::string> command{"import", data_path("configs/labs/rip_topo1"), "--out",
                                         out};
  ASSERT_EQ(run_verip(command).status, 0);
  EXPECT_TRUE(contains(run_verip(command).err, "nothing was written"));
  EXPECT_TRUE(contains(run_verip({"check", out + "/network.toml"}).out, "3 routers, 2 links"));

  std::map<std::string, std::unique_ptr<Veripd>> daemons;
  for (const auto& [name, machine] : machines) {
    const std::string config = read_file(fmt::format("{}/{}/veripd.toml", out, name));
    // Each machine's folder lies directly in the testbed's, as each router's does in `out`.
    machine->write("../network.toml", read_file(out + "/network.toml"));
    machine->write("veripd.toml", (GetParam() ? "defences = ['topology']\n" : "") + config);
    daemons[name] = std::make_unique<Veripd>(*machine);
  }
  for (const auto& daemon : daemons) {
    const LabTable expected = expected_lab_table(daemon.first);
    ASSERT_EQ(expected.size(), 6U);
    eventually([&] { return lab_table_of(*daemon.second) == expected; });
    EXPECT_EQ(lab_table_of(*daemon.second), expected) << daemon.first;
  }
  EXPECT_TRUE(has_kernel_route(*r1, "192.168.2.0/24", "193.1.1.2"));
}

INSTANTIATE_TEST_SUITE_P(WithAndWithoutDefence, ImportedLab, testing::Bool());

}  // namespace
}  // namespace verip
