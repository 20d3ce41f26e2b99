// Times every case in short, shuffled repetitions, so that a busy spell slows them all alike, and
// prints each median beside its peer's.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <map>

#include "bench/crypto/cases.hpp"

namespace verip::bench {
namespace {

class RatioReporter : public benchmark::BenchmarkReporter {
 public:
  explicit RatioReporter(const std::vector<Case>& cases) : cases_(cases) {}

  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.aggregate_name == "median")
        nanoseconds_[run.run_name.function_name] = run.GetAdjustedCPUTime();
    }
  }
  void Finalize() override {
    std::map<Kind, double> peers;
    for (const Case& measured : cases_) {
      const double time = time_of(measured);
      if (!measured.is_peer || time == 0) continue;
      double& fastest = peers.try_emplace(measured.kind, time).first->second;
      fastest = std::min(fastest, time);
    }
    fmt::print("{:<52}{:>12}{:>16}\n", "", "CPU ns", "peer's / ours");
    for (const Case& measured : cases_) {
      const double time = time_of(measured);
      if (time == 0) continue;
      fmt::print("{:<52}{:>12.1f}", measured.name, time);
      if (peers.contains(measured.kind)) fmt::print("{:>16.2f}", peers[measured.kind] / time);
      fmt::print("\n");
    }
  }

 private:
  // 0 for a case that was filtered out.
  double time_of(const Case& measured) {
    return nanoseconds_[measured.name] / static_cast<double>(measured.operations);
  }

  const std::vector<Case>& cases_;
  std::map<std::string, double> nanoseconds_;
};

// NOLINTBEGIN(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns what is registered.
int run_cases(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin() + 1,
                   {"--benchmark_repetitions=31", "--benchmark_min_time=0.02",
                    "--benchmark_enable_random_interleaving=true"});
  std::vector<char*> pointers;
  for (std::string& argument : arguments) pointers.push_back(argument.data());
  int count = static_cast<int>(pointers.size());
  benchmark::Initialize(&count, pointers.data());
  if (benchmark::ReportUnrecognizedArguments(count, pointers.data())) return 2;

  std::vector<Case> cases;
  add_hash_cases(cases);
  add_signature_cases(cases);
  add_construction_cases(cases);
  const Case* wrong = nullptr;
  for (const Case& measured : cases) {
    benchmark::RegisterBenchmark(measured.name.c_str(), [&](benchmark::State& state) {
      while (state.KeepRunning()) {
        if (!measured.run()) wrong = &measured;
      }
    });
  }
  RatioReporter reporter(cases);
  benchmark::RunSpecifiedBenchmarks(&reporter);
  if (wrong) fmt::print(stderr, "Wrong result in: {}\n", wrong->name);
  return wrong ? 1 : 0;
}

}  // namespace
}  // namespace verip::bench

int main(int argc, char** argv) { return verip::bench::run_cases({argv, argv + argc}); }
// NOLINTEND(clang-analyzer-cplusplus.NewDeleteLeaks)
