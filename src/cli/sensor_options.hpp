// What `verip audit` and `verip sensor` share.
#pragma once

#include "kernel/capture.hpp"
#include "os/command_line.hpp"
#include "sensor/speaker.hpp"

namespace verip {

std::vector<Option> sensor_options();
sensor::Settings read_sensor_settings(const Arguments& arguments);
// Null without --manifest.
std::unique_ptr<const Manifest> read_manifest_option(const Arguments& arguments);

// Empty if the frame holds no RIP.
std::optional<sensor::CapturedPacket> find_rip_packet(const Frame& frame, Time time);
std::uint64_t secure_random_u64();

}  // namespace verip
