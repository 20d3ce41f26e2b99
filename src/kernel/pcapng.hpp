// A pcapng reader. libpcap's refuses a file whose interfaces differ in link type or snap length, as
// in Wireshark's captures of several interfaces, and does not say which interface saw a frame.
#pragma once

#include <cstdio>

#include "kernel/capture.hpp"

namespace verip {

inline constexpr int pcapng_first_byte = 0x0A;

// Returns and throws as read_capture() does.
std::string read_pcapng(FILE* file, const std::string& name, const FrameHandler& handler);

}  // namespace verip
