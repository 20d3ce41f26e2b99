// The fuzz targets without libFuzzer: on their seeds, on what fuzzing has found, and on seeded
// random changes. Their properties are in tests/fuzz.
#include <filesystem>

#include "fuzz/targets.hpp"
#include "os/files.hpp"
#include "support/fixtures.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

class Fuzz : public testing::TestWithParam<FuzzTarget> {};

TEST_P(Fuzz, SeedsAreValid) {
  for (const Bytes& seed : GetParam().seeds()) EXPECT_TRUE(GetParam().run(seed)) << to_hex(seed);
}

TEST_P(Fuzz, PropertiesHoldForDamagedSeeds) {
  Random random(1);
  const std::vector<Bytes> seeds = GetParam().seeds();
  for (std::size_t budget = 30'000; budget > 0;) {
    Bytes input = seeds[random.below(seeds.size())];
    const Bytes decisions = random_input(random, 20);
    Choices(decisions).damage(input);
    ASSERT_NO_THROW(GetParam().run(input)) << to_hex(input);
    budget -= std::min(budget, input.size() + 1);
  }
}

INSTANTIATE_TEST_SUITE_P(Target, Fuzz, testing::ValuesIn(fuzz_targets()),
                         [](const auto& parameter) { return parameter.param.name; });

TEST(FuzzFindings, AreAllMended) {
  namespace fs = std::filesystem;
  const std::vector<FuzzTarget> targets = fuzz_targets();
  for (const auto& folder : fs::directory_iterator(fixture_path("findings"))) {
    const auto target =
        std::ranges::find(targets, folder.path().filename().string(), &FuzzTarget::name);
    ASSERT_NE(target, targets.end()) << folder;
    for (const auto& file : fs::directory_iterator(folder))
      EXPECT_NO_THROW(target->run(as_bytes(read_file(file.path())))) << file;
  }
}

}  // namespace
}  // namespace verip
