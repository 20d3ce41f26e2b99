// libFuzzer's entry. VERIP_FUZZ_TARGET names the target; without it the names are listed. With
// VERIP_FUZZ_SEEDS, the target's seeds are first written to that folder.
#include <cstdlib>

#include "base/format.hpp"
#include "fuzz/targets.hpp"
#include "research/lab/temporary_folder.hpp"

namespace {

bool (*run_target)(verip::ByteView) = nullptr;

void write_seeds(const verip::FuzzTarget& target, const char* folder) {
  std::size_t number = 0;
  for (const verip::Bytes& seed : target.seeds())
    verip::write_scratch_file(fmt::format("{}/seed-{}", folder, ++number), verip::as_text(seed));
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names.
extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  const char* name = std::getenv("VERIP_FUZZ_TARGET");
  for (const verip::FuzzTarget& target : verip::fuzz_targets()) {
    if (!name) fmt::print("{}\n", target.name);
    if (!name || target.name != name) continue;
    if (const char* folder = std::getenv("VERIP_FUZZ_SEEDS")) write_seeds(target, folder);
    run_target = target.run;
    return 0;
  }
  if (name) fmt::print(stderr, "There is no fuzz target named {}.\n", name);
  std::exit(name ? 2 : 0);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  run_target({data, size});
  return 0;
}
// NOLINTEND(readability-identifier-naming)
