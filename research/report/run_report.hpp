// Presents a run of the simulator or the lab. Like the other *_report files, it has a *_document
// for --json, a *_text for the terminal and a *_page for --html, and it only formats results.
#pragma once

#include "research/lab/lab.hpp"
#include "research/sim/timeline.hpp"

namespace verip {

Value run_document(const NetworkSetup& setup, const Outcome& outcome, bool with_tables);
std::string run_text(const NetworkSetup& setup, const Outcome& outcome, bool with_tables);

std::string run_page(const NetworkSetup& setup, const Outcome& outcome,
                     const std::vector<Snapshot>& timeline);

Value paths_document(const NetworkSetup& setup, const std::vector<PairPaths>& paths);
// The pairs most worth a look: the diverted, the undelivered, the changed, then the longest.
std::string paths_text(const NetworkSetup& setup, std::vector<PairPaths> paths);

}  // namespace verip
