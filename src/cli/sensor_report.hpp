// What a sensor has seen, for `verip audit` and `verip sensor`.
#pragma once

#include "document/value.hpp"
#include "sensor/monitor.hpp"

namespace verip {

// `zero` is the wall time at which the sensor's own clock read 0.
Value report_document(const sensor::Report& report, WallTime zero);
Value change_document(const sensor::Change& change, WallTime zero);
// Each router that has sent a response, with its reachable routes.
Value speakers_document(const sensor::Monitor& monitor);

std::string report_line(const Value& report);
std::string audit_text(const Value& audit);

}  // namespace verip
