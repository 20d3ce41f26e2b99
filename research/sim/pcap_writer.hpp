#pragma once

#include "os/descriptor.hpp"
#include "research/sim/packet.hpp"

namespace verip {

// A classic pcap file of Ethernet frames, whose addresses are made from the IP addresses.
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
