// Frames from capture files and from interfaces. libpcap stays inside capture.cpp.
#pragma once

#include <functional>
#include <memory>

#include "base/time.hpp"
#include "wire/frames.hpp"

struct pcap;

namespace verip {

struct Frame {
  std::uint64_t number = 0;  // From 1, as Wireshark counts.
  WallTime time;
  wire::LinkType type{};
  std::uint32_t interface = 0;
  ByteView bytes;
};
using FrameHandler = std::function<void(const Frame&)>;

// Reads pcap or pcapng, from standard input for "-". Returns a warning if the file is cut off or
// damaged partway, and otherwise "". Throws Error if it is not a capture.
std::string read_capture(const std::string& path, const FrameHandler& handler);

class LiveCapture {
 public:
  // Captures only the RIP ports, in promiscuous mode. Throws Error.
  explicit LiveCapture(const std::string& interface);

  // libpcap's warning, such as that promiscuous mode is not supported; usually empty.
  const std::string& warning() const { return warning_; }
  int fd() const;
  // True while the interface is down: fd() then stays silent, and only read() notices its removal.
  bool must_be_polled() const;
  // Hands over a bounded number of frames, without blocking. Throws Error if the interface is gone.
  void read(const FrameHandler& handler);
  // Frames that the kernel dropped because the capture buffer was full.
  std::uint64_t dropped() const;

 private:
  std::unique_ptr<pcap, void (*)(pcap*)> handle_;
  std::string interface_;
  std::string warning_;
  std::uint64_t frames_ = 0;
};

}  // namespace verip
