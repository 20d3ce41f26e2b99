// ns-3's Rip on the network that `verip sim grid:8x8 --defence none` runs. It prints the route
// entries that its routers received. scripts/bench-simulator builds and times it.
#include <ns3/core-module.h>
#include <ns3/internet-module.h>
#include <ns3/point-to-point-module.h>

#include <cstdint>
#include <iostream>

namespace {

constexpr std::uint32_t side = 8;
constexpr std::uint32_t header_bytes = 20 + 8 + 4;  // IP, UDP and RIP.
constexpr std::uint32_t entry_bytes = 20;

// Nothing but RIP is sent, and a request's one entry is too few to matter.
void count_entries(std::uint64_t* entries, const ns3::Ipv4Header& header,
                   ns3::Ptr<const ns3::Packet> /*packet*/, std::uint32_t /*interface*/) {
  *entries += (header.GetSerializedSize() + header.GetPayloadSize() - header_bytes) / entry_bytes;
}

}  // namespace

int main(int argc, char** argv) {
  double duration = 600;
  ns3::CommandLine command_line;
  command_line.AddValue("duration", "Simulated seconds", duration);
  command_line.Parse(argc, argv);

  ns3::NodeContainer routers(side * side);
  ns3::InternetStackHelper stack;
  stack.SetIpv6StackInstall(false);
  stack.SetRoutingHelper(ns3::RipHelper());
  stack.Install(routers);

  ns3::PointToPointHelper cable;
  cable.SetDeviceAttribute("DataRate", ns3::StringValue("1Gbps"));
  cable.SetChannelAttribute("Delay", ns3::StringValue("1ms"));
  ns3::Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.0");
  const auto connect = [&](std::uint32_t a, std::uint32_t b) {
    addresses.Assign(cable.Install(routers.Get(a), routers.Get(b)));
    addresses.NewNetwork();
  };
  std::uint64_t entries = 0;
  for (std::uint32_t router = 0; router < side * side; ++router) {
    if (router % side + 1 < side) connect(router, router + 1);
    if (router + side < side * side) connect(router, router + side);
    routers.Get(router)->GetObject<ns3::Ipv4L3Protocol>()->TraceConnectWithoutContext(
        "LocalDeliver", ns3::MakeBoundCallback(count_entries, &entries));
  }

  ns3::Simulator::Stop(ns3::Seconds(duration));
  ns3::Simulator::Run();
  ns3::Simulator::Destroy();
  std::cout << entries << '\n';
}
