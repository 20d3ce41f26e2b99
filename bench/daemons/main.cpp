// veripd, BIRD and FRR side by side. docs/measurements.md describes the method.
#include <algorithm>

#include "base/format.hpp"
#include "bench/daemons/bfd_under_load.hpp"
#include "bench/daemons/silent_link.hpp"
#include "bench/daemons/trials.hpp"
#include "control/table.hpp"
#include "os/command_line.hpp"

namespace verip {
namespace {

constexpr std::size_t table_size = 100'000;
// Slow enough for FRR to keep up.
constexpr Duration packet_gap = 1500us;

using Samples = std::vector<double>;

double median(Samples samples) {
  std::ranges::sort(samples);
  return samples[samples.size() / 2];
}

struct Figures {
  Samples install, refresh, memory, paced_share, burst_share, reroute;
};

void run_trials(Implementation implementation, Figures& figures) {
  const TableResult paced = receive_table(implementation, table_size, packet_gap);
  figures.install.push_back(paced.install_cpu_seconds);
  figures.refresh.push_back(1000 * paced.refresh_cpu_seconds);
  figures.memory.push_back(paced.peak_mebibytes);
  figures.paced_share.push_back(100 * paced.installed_share);
  figures.burst_share.push_back(100 *
                                receive_table(implementation, table_size, 0s).installed_share);
  figures.reroute.push_back(to_seconds(reroute_ring(implementation).value_or(200s)));
}

// Both sizes arrive at the same pace, quick enough to end before the first periodic update.
void print_scaling(std::int64_t runs) {
  Table table({"veripd alone", ">Installed, %", ">CPU per route, µs", ">Unchanged, µs",
               ">Peak memory, MiB"});
  for (const std::size_t routes : {table_size, 10 * table_size}) {
    Figures figures;
    for (std::int64_t run = 0; run < runs; ++run) {
      const TableResult result = receive_table(Implementation::veripd, routes, 100us);
      figures.paced_share.push_back(100 * result.installed_share);
      figures.install.push_back(1e6 * result.install_cpu_seconds / static_cast<double>(routes));
      figures.refresh.push_back(1e6 * result.refresh_cpu_seconds / static_cast<double>(routes));
      figures.memory.push_back(result.peak_mebibytes);
    }
    table.add({fmt::format("{} routes", routes), fmt::format("{:.1f}", median(figures.paced_share)),
               fmt::format("{:.2f}", median(figures.install)),
               fmt::format("{:.3f}", median(figures.refresh)),
               fmt::format("{:.1f}", median(figures.memory))});
  }
  fmt::print("\n{}", table);
}

void print_cost_of_strict(std::int64_t runs) {
  std::array<Figures, 2> figures;
  for (std::int64_t run = 0; run < 2 * runs; ++run) {
    const TableResult result =
        receive_table(run % 2 == 0 ? Implementation::veripd : Implementation::veripd_with_strict,
                      table_size, packet_gap);
    figures[run % 2].paced_share.push_back(100 * result.installed_share);
    figures[run % 2].install.push_back(1000 * result.install_cpu_seconds);
    figures[run % 2].refresh.push_back(1000 * result.refresh_cpu_seconds);
  }
  Table table(
      {fmt::format("100,000 routes; medians of {}", runs), ">No defence", ">strict", ">Ratio"});
  for (const auto& [label, samples] :
       {std::pair("Installed, %", &Figures::paced_share),
        std::pair("CPU until all are in the kernel, ms", &Figures::install),
        std::pair("CPU to receive them again, ms", &Figures::refresh)}) {
    const double plain = median(figures[0].*samples);
    const double strict = median(figures[1].*samples);
    table.add({label, fmt::format("{:.1f}", plain), fmt::format("{:.1f}", strict),
               fmt::format("{:.2f}", strict / plain)});
  }
  fmt::print("{}", table);
}

int run_benchmark(const Arguments& arguments) {
  const std::int64_t runs = arguments.integer("--runs", 1, 100).value_or(3);
  if (arguments.has("--strict")) {
    print_cost_of_strict(runs);
    return 0;
  }
  if (arguments.has("--silent-link")) {
    print_silent_link_outages(static_cast<std::size_t>(runs), !arguments.has("--without-bfd"));
    return 0;
  }
  if (const auto seconds = arguments.integer("--bfd-load", 1, 86'400))
    return bfd_survives_load(std::chrono::seconds(*seconds)) ? 0 : 1;
  std::array<Figures, 3> figures;
  for (std::int64_t run = 1; run <= runs; ++run) {
    fmt::print(stderr, "run {} of {}\n", run, runs);
    for (std::size_t i = 0; i < figures.size(); ++i)
      run_trials(id_at<Implementation>(i), figures[i]);
  }

  Table table({fmt::format("100,000 routes; medians of {}", runs), ">veripd", ">BIRD", ">FRR",
               ">veripd / BIRD"});
  for (const auto& [label, samples] :
       {std::pair("CPU until all are in the kernel, s", &Figures::install),
        std::pair("CPU to receive them again, ms", &Figures::refresh),
        std::pair("Peak memory, MiB", &Figures::memory),
        std::pair("Installed when paced, %", &Figures::paced_share),
        std::pair("Installed from one burst, %", &Figures::burst_share),
        std::pair("Ring of 8 re-routed, s", &Figures::reroute)}) {
    std::vector<std::string> row = {label};
    for (const Figures& own : figures) row.push_back(fmt::format("{:.2f}", median(own.*samples)));
    row.push_back(fmt::format("{:.2f}", median(figures[0].*samples) / median(figures[1].*samples)));
    table.add(row);
  }
  fmt::print("{}", table);
  std::fflush(stdout);
  print_scaling(runs);
  return 0;
}

}  // namespace
}  // namespace verip

int main(int argc, char** argv) {
  return verip::run_program(
      {"bench_daemons",
       "Measure veripd beside BIRD and FRR, in network namespaces (needs root)",
       "sudo scripts/bench --runs 5",
       {{"--runs", "N", "Default 3"},
        {"--strict", "", "Instead, veripd with strict beside veripd without"},
        {"--silent-link", "", "Instead, how long hosts are cut off when a link goes silent"},
        {"--without-bfd", "", "With --silent-link: leave it to RIP's timers, and include FRR"},
        {"--bfd-load", "SECONDS",
         "Instead, count BFD failures during reloads and floods of routes"}},
       verip::run_benchmark},
      argc, argv);
}
