// The experiments of Hu, Perrig and Johnson at their sizes. It prints the figures of
// docs/crypto.md.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "research/papers/experiments/route_discovery.hpp"
#include "research/papers/experiments/same_distance_fraud.hpp"

namespace verip::experiments {
namespace {

TEST(HashChainExperiments, LeavesOverlapAsTheFormulaSays) {
  for (const crypto::HashTreeShape shape : {crypto::HashTreeShape{8, 2}, {6, 3}, {5, 4}}) {
    const double formula = crypto::overlap_probability(shape, 3);
    const Frequency drawn = leaf_overlap(shape, 3, 500'000, Random(1));
    const Frequency neighbours = leaf_overlap_of_neighbours(shape, 3, 500'000);
    fmt::print("m = {}, γ = {}: formula {:.3e}, drawn {:.2e} ± {:.2e}, ids 0 to 3 {:.2e}\n",
               shape.height, shape.values_per_node, formula, drawn.share(), drawn.standard_error(),
               neighbours.share());
    EXPECT_NEAR(drawn.share(), formula, 4 * drawn.standard_error());
    EXPECT_NEAR(neighbours.share(), formula, 4 * drawn.standard_error());
  }
}

TEST(HashChainExperiments, MwSignaturesOfIdsAreForgedAsOftenAsInThePaper) {
  const Frequency forged =
      mw_forgery({crypto::MwDigits(5, 8), {6, 6}}, 32640, 3, 100'000, Random(1));
  fmt::print("forged {:.4f} ± {:.4f}\n", forged.share(), forged.standard_error());
  EXPECT_NEAR(forged.share(), 0.196, 4 * forged.standard_error());
}

// The paper's 25% comes from another model, so only the direction is expected.
TEST(HashChainExperiments, CumulativeAuthenticationSavesBytes) {
  double with_shorter_values = 0;
  for (const std::size_t value_bytes : {10, 16}) {
    const DiscoveryCost cost = discover_routes({}, 1000, value_bytes, Random(1));
    fmt::print("{}-byte values: {} bytes with lists, {} cumulative, {:.1f}% saved; {} routes\n",
               value_bytes, cost.bytes_with_mac_lists, cost.bytes_cumulative, 100 * cost.saving(),
               cost.routes);
    EXPECT_GT(cost.routes, 1000);
    EXPECT_GT(cost.saving(), with_shorter_values);
    with_shorter_values = cost.saving();
  }
}

}  // namespace
}  // namespace verip::experiments
