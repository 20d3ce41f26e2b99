#pragma once

#include "base/time.hpp"
#include "os/descriptor.hpp"
#include "research/sim/packet.hpp"

namespace verip {

// Writes a classic pcap file of Ethernet frames, with MAC addresses made from the IP addresses.
//   file:   | magic 4 | version 2+2 | zero 4+4 | snap length 4 | link type 4 | records...
//   record: | seconds 4 | microseconds 4 | stored length 4 | original length 4 | frame
class PcapWriter {
 public:
  explicit PcapWriter(std::string path);

  void write(WallTime time, const Address& sender, const Address& receiver,
             const SimPacket& packet);
  // Throws Error if the disk is full. Call it at the end.
  void flush();

 private:
  std::string path_;
  Descriptor file_;
  ByteWriter pending_;
};

}  // namespace verip
