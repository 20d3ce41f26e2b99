// libpcap refuses a pcapng file whose interfaces differ in link type or snap length, as Wireshark's
// captures of several interfaces do, and does not say on which interface a frame was seen.
#pragma once

#include <cstdio>

#include "kernel/capture.hpp"

namespace verip {

inline constexpr int pcapng_first_byte = 0x0A;

// As read_capture().
std::string read_pcapng(FILE* file, const std::string& name, const FrameHandler& handler);

}  // namespace verip
