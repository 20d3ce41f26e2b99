// Hu, Perrig and Johnson, §3.2.
#include "verip/crypto/one_way_chain.hpp"

#include <bit>

#include "base/random.hpp"
#include "unit/crypto/reference.hpp"

namespace verip::crypto {
namespace {

class OneWayChains : public WithBackend {
 protected:
  std::vector<ChainValue> whole_chain(std::uint32_t length) const {
    std::vector<ChainValue> values(length + 1);
    values[length] = reference.hash(2, length, 0, {seed_value});
    for (std::uint32_t at = length; at > 0; --at)
      values[at - 1] = reference.hash(3, at, 0, {values[at]});
    return values;
  }
};
FOR_BOTH_BACKENDS(OneWayChains);

TEST_P(OneWayChains, GiveTheValuesOfAStoredChainInAnyOrder) {
  Random random(1);
  for (const std::uint32_t length : {1, 2, 3, 4, 5, 7, 8, 9, 31, 64, 100, 257}) {
    const std::vector<ChainValue> expected = whole_chain(length);
    OneWayChain chain(domain, seed, length);
    EXPECT_EQ(chain.anchor(), expected[0]);
    OneWayChain skipping = chain;
    for (std::uint32_t at = 0; at <= length; ++at) {
      ASSERT_EQ(chain.at(Position{at}).value, expected[at]) << at << " of " << length;
      if (!random.chance(0.2)) continue;
      const auto near = std::min(length, static_cast<std::uint32_t>(random.below(at + 9)));
      ASSERT_EQ(skipping.at(Position{near}).value, expected[near]) << near << " of " << length;
    }
  }
}

TEST_P(OneWayChains, TakeLogarithmicStorageAndWorkForEachStepAlsoAfterAJump) {
  for (const auto& [length, first] :
       {std::pair{4096U, 0U}, {3000U, 0U}, {4096U, 1366U}, {2049U, 1023U}}) {
    const unsigned lg = std::bit_width(length) - 1;
    OneWayChain chain(domain, seed, length);
    EXPECT_LE(hashes_in([&] { chain.at(Position{first}); }), length);
    for (std::uint32_t at = first + 1; at <= length; ++at) {
      ASSERT_LE(hashes_in([&] { chain.at(Position{at}); }), lg + 1) << at << " of " << length;
      ASSERT_LE(chain.stored_values(), lg + 2);
    }
  }
}

TEST_P(OneWayChains, AreVerifiedFromTheNewestValue) {
  OneWayChain chain(domain, seed, 40);
  ChainVerifier verifier(domain, chain.anchor(), 40);
  const ChainElement tenth = chain.at(Position{10});
  const ChainElement twelfth = chain.at(Position{12});
  EXPECT_TRUE(verifier.verify(tenth));
  EXPECT_FALSE(verifier.at(Position{11}));
  EXPECT_EQ(hashes_in([&] { EXPECT_TRUE(verifier.verify(twelfth)); }), 2);
  EXPECT_TRUE(verifier.verify(tenth));
  EXPECT_EQ(verifier.newest().position, Position{12});
  EXPECT_EQ(hashes_in([&] { EXPECT_FALSE(verifier.verify({Position{41}, tenth.value})); }), 0);
  EXPECT_FALSE(ChainVerifier({GetParam(), octets("other")}, chain.anchor(), 40).verify(tenth));

  for (ChainElement element : {tenth, chain.at(Position{20})})
    expect_every_byte_matters({part(element)}, [&] { return verifier.verify(element); });
}

TEST_P(OneWayChains, RefuseBadParameters) {
  EXPECT_THROW(OneWayChain(domain, seed, 0), std::invalid_argument);
  EXPECT_THROW(OneWayChain(domain, seed, (1U << 30) + 1), std::invalid_argument);
  EXPECT_THROW(OneWayChain(domain, seed, 4).at(Position{5}), std::out_of_range);
}

}  // namespace
}  // namespace verip::crypto
