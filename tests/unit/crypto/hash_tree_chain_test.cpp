// Hu, Perrig and Johnson, §4.4.
#include "verip/crypto/hash_tree_chain.hpp"

#include <algorithm>
#include <set>

#include "hashchain/chains/tree_nodes.hpp"
#include "unit/crypto/reference.hpp"

namespace verip::crypto {
namespace {

using HashTreeChains = WithBackend;
FOR_BOTH_BACKENDS(HashTreeChains);

TEST_P(HashTreeChains, StepAndOpenAsInThePapersFigure3) {
  const HashTreeShape shape{2, 1};
  const HashTreeChain chain(domain, shape);
  const ChainElement head = chain.head(seed, Position{7});
  EXPECT_EQ(head.value, reference.hash(2, 7, 0, {seed_value}));

  const auto value = [&](std::uint32_t i) { return reference.hash(8, 7, i, {head.value}); };
  const auto blinded = [&](std::uint32_t i) { return reference.hash(9, 7, 4 + i, {value(i)}); };
  const ChainValue left = reference.hash(10, 7, 2, {blinded(0), blinded(1)});
  const ChainValue right = reference.hash(10, 7, 3, {blinded(2), blinded(3)});
  EXPECT_EQ(chain.walk(head, Position{6})->value, reference.hash(10, 7, 1, {left, right}));

  std::uint64_t id = 0;
  while (id < 4 && leaves_of(shape, NodeId{id}, {})[0] != LeafIndex{1}) ++id;
  EXPECT_EQ(chain.open(head, NodeId{id}, {}), (Opening{value(1), blinded(0), right}));
}

TEST_P(HashTreeChains, OpeningsLeadOnOnlyForTheirOwnRouter) {
  for (const HashTreeShape shape : {HashTreeShape{1, 1}, {4, 1}, {3, 2}, {3, 5}, {2, 4}}) {
    const HashTreeChain chain(domain, shape);
    const ChainElement head = chain.head(seed, Position{3});
    const ChainValue next = chain.walk(head, Position{2})->value;
    const auto leads_on = [&](const Opening& opening, std::uint64_t id) {
      const auto element = chain.follow(Position{3}, opening, NodeId{id}, Sequence{5});
      return element && element->position == Position{2} && element->value == next;
    };
    for (std::uint64_t id = 0; id < shape.capacity(); ++id) {
      const Opening opening = chain.open(head, NodeId{id}, Sequence{5});
      for (std::uint64_t other = id; other < std::min(id + 6, shape.capacity()); ++other)
        EXPECT_EQ(leads_on(opening, other), other == id);
    }
  }
}

// The attacker puts together the best opening that it can from all that it has heard.
TEST_P(HashTreeChains, SameDistanceFraudSucceedsExactlyWhenLeavesOverlap) {
  const HashTreeShape shape{3, 2};
  const HashTreeChain chain(domain, shape);
  const ChainElement head = chain.head(seed, Position{1});
  const ChainValue anchor = chain.walk(head, Position{0})->value;
  std::set<bool> outcomes;
  for (std::uint32_t round = 0; round < 40; ++round) {
    const Sequence sequence{round};
    KnownNodes nodes;
    std::map<LeafIndex, ChainValue> values;
    for (const NodeId heard : {NodeId{1}, NodeId{5}, NodeId{12}}) {
      const auto leaves = leaves_of(shape, heard, sequence);
      const Opening opening = chain.open(head, heard, sequence);
      nodes.merge(expand_opening(domain, Position{1}, shape.height, leaves, opening));
      for (std::size_t i = 0; i < leaves.size(); ++i) values[leaves[i]] = opening[i];
    }
    const auto own = leaves_of(shape, NodeId{0}, sequence);
    Opening forged;
    for (const LeafIndex leaf : own)
      forged.push_back(values.contains(leaf) ? values[leaf] : nodes[8 + number(leaf)]);
    for (const std::uint32_t node : completing_nodes(shape.height, own))
      forged.push_back(nodes[node]);

    const bool overlap = values.contains(own[0]) && values.contains(own[1]);
    EXPECT_EQ(chain.follow(Position{1}, forged, NodeId{0}, sequence)->value == anchor, overlap);
    outcomes.insert(overlap);
  }
  EXPECT_EQ(outcomes.size(), 2) << "the leaves do not change with the sequence number";
}

TEST_P(HashTreeChains, RejectAnyChangedByte) {
  for (const HashTreeShape shape : {HashTreeShape{6, 1}, {6, 3}}) {
    const HashTreeChain chain(domain, shape);
    const ChainElement head = chain.head(seed, Position{2});
    const ChainValue next = chain.walk(head, Position{1})->value;
    Position position = head.position;
    Opening opening = chain.open(head, NodeId{17}, Sequence{3});
    const auto accepts = [&] {
      const auto element = chain.follow(position, opening, NodeId{17}, Sequence{3});
      return element && element->value == next;
    };
    expect_every_byte_matters({part(position), part(opening)}, accepts);
    opening.emplace_back();
    EXPECT_FALSE(accepts());
  }
}

TEST(CryptoHashTrees, GiveEachRouterLeavesOfItsOwn) {
  for (const HashTreeShape shape : {HashTreeShape{6, 1}, {4, 2}, {3, 4}, {3, 8}}) {
    for (const Sequence sequence : {Sequence{0}, Sequence{1}, Sequence{~0U}}) {
      std::set<std::vector<LeafIndex>> seen;
      for (std::uint64_t id = 0; id < shape.capacity(); ++id) {
        const auto leaves = leaves_of(shape, NodeId{id}, sequence);
        EXPECT_EQ(std::ranges::adjacent_find(leaves, std::greater_equal()), leaves.end());
        EXPECT_LT(number(leaves.back()), 1U << shape.height);
        EXPECT_TRUE(seen.insert(leaves).second);
      }
    }
  }
}

TEST(CryptoHashTrees, HaveThePapersCapacitiesAndCorrectedProbabilities) {
  EXPECT_EQ((HashTreeShape{6, 2}.capacity()), 2016);
  EXPECT_EQ((HashTreeShape{8, 2}.capacity()), 32640);
  EXPECT_NEAR(overlap_probability({8, 2}, 3), 3.606e-4, 0.0005e-4);
  EXPECT_NEAR(overlap_probability({6, 3}, 3), 1.675e-3, 0.0005e-3);
  EXPECT_NEAR(overlap_probability({5, 4}, 3), 8.023e-3, 0.0005e-3);
  EXPECT_EQ(overlap_probability({6, 1}, 63), 0);
  // Of the 10 pairs among the other 5 routers, 2 × 2 hold both leaves.
  EXPECT_NEAR(overlap_probability({2, 2}, 2), 0.4, 1e-12);
}

TEST_P(HashTreeChains, RefuseBadParameters) {
  for (const HashTreeShape shape : {HashTreeShape{0, 1}, {17, 1}, {6, 0}, {6, 9}, {1, 3}, {16, 8}})
    EXPECT_THROW(HashTreeChain(domain, shape), std::invalid_argument);
  EXPECT_THROW(overlap_probability({2, 2}, 6), std::invalid_argument);
  const HashTreeChain chain(domain, {});
  EXPECT_THROW(chain.open({}, {}, {}), std::invalid_argument);
  EXPECT_FALSE(chain.walk({}, Position{1}));
  EXPECT_FALSE(chain.follow(Position{0}, Opening(7), {}, {}));
}

}  // namespace
}  // namespace verip::crypto
