#include "base/format.hpp"
#include "cli/commands.hpp"
#include "cli/common.hpp"
#include "control/packet_report.hpp"

namespace verip {
namespace {

// Packets are printed as they are read, so that memory does not grow with the file.
int run_decode_command(const Arguments& arguments) {
  const bool as_json = arguments.has("--json");
  constexpr std::string_view opening = "{\"format\": 1, \"packets\": [";
  bool is_first = true;
  const std::string warning = read_capture(arguments.text("CAPTURE"), [&](const Frame& frame) {
    const auto datagram = wire::find_rip(frame.type, frame.bytes);
    if (!datagram) return;
    const Value packet = packet_document(frame, *datagram);
    if (as_json) fmt::print("{}\n{}", is_first ? opening : ",", to_json(packet));
    if (!as_json) fmt::print("{}", packet_text(packet));
    is_first = false;
  });
  if (as_json) fmt::print("{}]}}\n", is_first ? opening : "");
  if (!warning.empty()) print_note("warning: " + warning);
  if (is_first) print_note("the capture holds no RIP");
  return 0;
}

}  // namespace

Command decode_command() {
  return {"decode",
          "Print the RIP packets in a capture",
          "verip decode link.pcap",
          {capture_option(), json_option()},
          run_decode_command};
}

}  // namespace verip
