// A sweep's results on disk, as JSON Lines: a header, then a line for each run as it finishes.
//   {"format": 1, "sweep": FINGERPRINT, "runs": TOTAL, "shard": I, "shards": N}
//   {"run": INDEX, "settings": {FLAG: VALUE, ...}, "results": {MEASURE: NUMBER, ...}}
#pragma once

#include <map>

#include "os/descriptor.hpp"
#include "research/study/measures.hpp"

namespace verip {

inline constexpr int sweep_results_format = 1;

// Run R belongs to shard R mod count + 1.
struct Shard {
  std::size_t number = 1;
  std::size_t count = 1;

  bool has(std::size_t run) const { return run % count + 1 == number; }
  std::string to_string() const;
  friend bool operator==(const Shard&, const Shard&) = default;
};

struct SweepResults {
  std::string fingerprint;  // Of all the sweep's scenarios.
  std::size_t total = 0;    // The runs of all shards.
  Shard shard;
  std::map<std::size_t, Run> runs;

  std::vector<std::size_t> missing() const;
  std::vector<Run> in_order() const;
  std::string text() const;
};

// A last line that was cut off is left out. Throws Error.
SweepResults read_results(const std::string& path);
// Throws Error, naming the shards at fault, unless each shard of one sweep is there once, complete.
SweepResults merge_results(const std::vector<std::string>& paths);

// Locks a results file against other writers, and appends to it.
class ResultsWriter {
 public:
  // Resumes from the runs in the file. Throws Error if it belongs to another sweep or shard.
  ResultsWriter(std::string path, SweepResults expected);

  const SweepResults& results() const { return results_; }
  void add(std::size_t index, Run run);
  // Puts the runs in order, so that the file does not depend on which finished first.
  void finish() const;

 private:
  std::string path_;
  Descriptor file_;
  SweepResults results_;
};

}  // namespace verip
