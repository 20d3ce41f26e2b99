// A sweep's results on disk: a line of JSON that names the sweep, and then one for each run, added
// as the runs finish.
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
// Throws Error, and names them, unless the files are each shard of one sweep, once and complete.
SweepResults merge_results(const std::vector<std::string>& paths);

// Holds a file of results against other writers, and adds to it.
class ResultsWriter {
 public:
  // Takes over the runs that the file has. Throws Error if it belongs to another sweep or shard.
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
