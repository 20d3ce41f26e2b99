// The experiments of Hu, Perrig and Johnson. tests/system runs them at the paper's sizes.
#include <gtest/gtest.h>

#include "base/error.hpp"
#include "research/papers/experiments/route_discovery.hpp"
#include "research/papers/experiments/same_distance_fraud.hpp"

namespace verip::experiments {
namespace {

TEST(Experiments, LeavesOverlapAsOftenAsCountingSays) {
  // Of the 10 pairs among the other 5 routers, 2 × 2 hold both of the attacker's leaves.
  const Frequency overlap = leaf_overlap({2, 2}, 2, 2000, Random(1));
  EXPECT_NEAR(overlap.share(), 0.4, 0.04);
  EXPECT_NEAR(overlap.standard_error(), 0.011, 0.001);
  EXPECT_EQ(leaf_overlap({3, 1}, 7, 100, Random(1)).successes, 0);
  EXPECT_EQ(leaf_overlap_of_neighbours({2, 2}, 5, 100).successes, 100);
}

TEST(Experiments, AnMwSignatureIsForgedOnlyFromOthersOnBothSidesOfIt) {
  // With one branch, the attacker needs a greater id and a smaller: it is the middle of three.
  EXPECT_NEAR(mw_forgery({{8}, {8}}, 8, 2, 1500, Random(1)).share(), 1.0 / 3, 0.045);
  EXPECT_EQ(mw_forgery({{4, 4}, {7}}, 16, 1, 200, Random(1)).successes, 0);
}

TEST(Experiments, ADiscoveryAlongALineCostsWhatItsPacketsAddUpTo) {
  Random random(1);
  const DiscoveryCost cost = discover_route({{1}, {0, 2}, {1, 3}, {2, 4}, {3}}, 0, 3, 10, random);
  EXPECT_EQ(cost.requests, 3);
  EXPECT_EQ(cost.replies, 3);
  EXPECT_EQ(cost.routes, 1);
  // Requests list 0, 1 and 2 nodes. Replies list 2, and carry 0, 1 and 2 keys.
  EXPECT_EQ(cost.bytes_with_mac_lists, (50 + 64 + 78) + (78 + 88 + 98));
  EXPECT_EQ(cost.bytes_cumulative, (50 + 54 + 58) + (72 + 82 + 92));
}

TEST(Experiments, ATargetAnswersEachNeighbourThatTheFloodReaches) {
  Random random(1);
  const RadioNetwork square{{1, 2}, {0, 3}, {0, 3}, {1, 2}, {}};
  EXPECT_EQ(discover_route(square, 0, 3, 16, random).routes, 2);
  const DiscoveryCost cut_off = discover_route(square, 0, 4, 16, random);
  EXPECT_EQ(cut_off.requests, 4);
  EXPECT_EQ(cut_off.replies, 0);
}

TEST(Experiments, RadioNodesHearThoseInRange) {
  // Two points on a line of length 1 are within r of each other with probability 2r - r².
  Random random(1);
  double links = 0;
  for (const auto& neighbours : random_radio_network({300, 1000, 0, 100}, random))
    links += static_cast<double>(neighbours.size());
  EXPECT_NEAR(links / (300 * 299), 0.19, 0.015);
}

TEST(Experiments, RefuseBadParameters) {
  EXPECT_THROW(leaf_overlap({2, 2}, 6, 1, Random(1)), Error);
  EXPECT_THROW(leaf_overlap_of_neighbours({2, 2}, 2, 0), Error);
  EXPECT_THROW(discover_routes({.nodes = 1}, 1, 16, Random(1)), Error);
  EXPECT_THROW(discover_routes({}, 0, 16, Random(1)), Error);
}

}  // namespace
}  // namespace verip::experiments
