// Hu, Perrig and Johnson, §4.6 and §4.9.
#include <algorithm>

#include "unit/crypto/reference.hpp"
#include "verip/crypto/renewal.hpp"
#include "verip/crypto/tree_of_chains.hpp"

namespace verip::crypto {
namespace {

MwShape figure_6() { return {{4, 4, 4}, {4, 4}}; }

using MwChains = WithBackend;
FOR_BOTH_BACKENDS(MwChains);

TEST(CryptoMwDigits, AreThoseOfThePapersExampleWithWinternitzsChecksum) {
  // The paper's positions 3, 3 and 4 count from 1. The checksum is 1 + 1 + 0.
  EXPECT_EQ(figure_6().digits_of(58), (MwDigits{2, 2, 3, 2, 0}));
  EXPECT_EQ(figure_6().digits_of(0), (MwDigits{0, 0, 0, 1, 2}));
  // 101 1010111 10, and a checksum of 2 + 40 + 1.
  EXPECT_EQ((MwShape{{8, 128, 4}, {16, 16}}.digits_of(ChainValue{{0xB5, 0xEF}})),
            (MwDigits{5, 87, 2, 11, 2}));
}

TEST(CryptoMwDigits, OfOneNumberNeverYieldThoseOfAnother) {
  for (std::uint64_t heard = 0; heard < 64; ++heard) {
    for (std::uint64_t wanted = 0; wanted < 64; ++wanted) {
      EXPECT_EQ(std::ranges::equal(figure_6().digits_of(wanted), figure_6().digits_of(heard),
                                   std::less_equal()),
                wanted == heard);
    }
  }
}

TEST_P(MwChains, StepAndSignAsASeparateCalculationDoes) {
  const MwChain chain(domain, figure_6());
  const ChainElement key = chain.head(seed, Position{9});
  const auto at = [&](std::uint32_t branch, std::uint32_t digit) {
    ChainValue value = reference.hash(11, 9, branch, {key.value});
    for (std::uint32_t place = 3; place > digit; --place)
      value = reference.hash(12, 9, 1024 * branch + place, {value});
    return value;
  };
  const ChainValue four = reference.hash(13, 9, 2,
                                         {reference.hash(13, 9, 0, {at(0, 0), at(1, 0)}),
                                          reference.hash(13, 9, 1, {at(2, 0), at(3, 0)})});
  const ChainValue below = reference.hash(13, 9, 3, {four, at(4, 0)});
  EXPECT_EQ(chain.walk(key, Position{8})->value, below);
  EXPECT_EQ(chain.sign(key, figure_6().digits_of(58)),
            (MwSignature{at(0, 2), at(1, 2), at(2, 3), at(3, 2), at(4, 0)}));

  for (std::uint64_t number = 0; number < 64; ++number) {
    const MwSignature signature = chain.sign(key, figure_6().digits_of(number));
    EXPECT_EQ(chain.recover(Position{9}, figure_6().digits_of(number), signature)->value, below);
    EXPECT_NE(chain.recover(Position{9}, figure_6().digits_of(number ^ 1), signature)->value,
              below);
  }
}

TEST_P(MwChains, SignaturesRejectAnyChangedByte) {
  MwSigner signer(domain, seed, 3);
  MwVerifier verifier(domain, signer.anchor(), 3);
  Octets message = octets("an anchor");
  OneTimeSignature signature = *signer.sign(message);
  EXPECT_EQ(signature.values.size() * value_size, 560);
  expect_every_byte_matters(
      {part(message), part(signature.position), part(signature.randomiser), part(signature.values)},
      [&] { return verifier.verify(message, signature); });
}

TEST_P(MwChains, UseEachKeyOnceAlsoAcrossARestart) {
  const Octets message = octets("message");
  MwSigner signer(domain, seed, 4);
  MwVerifier verifier(domain, signer.anchor(), 4);
  const OneTimeSignature first = *signer.sign(message);
  const OneTimeSignature missed = *signer.sign(message);
  MwSigner restarted(domain, seed, 4, signer.used());
  const OneTimeSignature third = *restarted.sign(message);

  EXPECT_TRUE(verifier.verify(message, first));
  EXPECT_FALSE(verifier.verify(message, first));
  EXPECT_TRUE(verifier.verify(message, third));
  EXPECT_FALSE(verifier.verify(message, missed)) << "the third signature gave this key away";
  EXPECT_TRUE(verifier.verify(message, *restarted.sign(message)));
  EXPECT_FALSE(restarted.sign(message));
}

TEST_P(MwChains, RefuseBadParameters) {
  // The last is the paper's experiment as printed, whose checksum cannot hold 35.
  for (const MwShape& shape : {MwShape{{}, {2}}, MwShape{{1}, {2}}, MwShape{{2}, {}},
                               MwShape{{2}, {1025}}, MwShape{MwDigits(5, 8), {4, 4}}})
    EXPECT_THROW(MwChain(domain, shape), std::invalid_argument);
  EXPECT_THROW(figure_6().digits_of(64), std::out_of_range);
  EXPECT_THROW((MwShape{{3}, {3}}.digits_of(ChainValue{})), std::invalid_argument);
  const MwChain chain(domain, figure_6());
  EXPECT_THROW(chain.sign({Position{1}}, {4, 0, 0, 0, 0}), std::invalid_argument);
  EXPECT_THROW(chain.sign({Position{1}}, {0, 0}), std::invalid_argument);
  EXPECT_THROW(chain.sign({Position{0}}, MwDigits(5)), std::invalid_argument);
  EXPECT_FALSE(chain.recover(Position{1}, MwDigits(5), MwSignature(4)));
  EXPECT_THROW(MwSigner(domain, seed, 0), std::invalid_argument);
  EXPECT_THROW(MwSigner(domain, seed, 2, 3), std::invalid_argument);
  EXPECT_THROW(RenewalKeys(domain, seed, 0), std::invalid_argument);
  EXPECT_THROW(RenewalKeys(domain, seed, 1025), std::invalid_argument);
}

using Renewals = WithBackend;
FOR_BOTH_BACKENDS(Renewals);

TEST_P(Renewals, LeadFromTreeToTreeAlsoForARouterThatWasAway) {
  std::vector<Domain> domains;
  std::vector<RenewalKeys> keys;
  std::vector<Octets> announcements;
  for (int generation = 0; generation < 5; ++generation) {
    domains.emplace_back(GetParam(), octets("generation " + std::to_string(generation)));
    keys.emplace_back(domains.back(), seed, 3);
    announcements.push_back(joined({TreeOfChains(domains.back(), seed, 2, 2).verifier().root.bytes,
                                    keys.back().commitment().bytes}));
  }
  const auto follows = [&](std::size_t from, std::size_t to, const Renewal& renewal) {
    const ChainValue commitment = first_value(ByteView(announcements[from]).subspan(value_size));
    return verify_renewal(domains[from], commitment, announcements[to], renewal);
  };
  const Renewal next = *keys[0].sign(Leap{1}, announcements[1]);
  EXPECT_TRUE(follows(0, 1, next));
  EXPECT_FALSE(follows(0, 2, next));
  EXPECT_FALSE(follows(1, 1, next));
  EXPECT_TRUE(follows(0, 3, *keys[0].sign(Leap{3}, announcements[3])));
  EXPECT_TRUE(follows(3, 4, *keys[3].sign(Leap{1}, announcements[4])));

  for (const Leap spent_or_absent : {Leap{0}, Leap{1}, Leap{3}, Leap{4}})
    EXPECT_FALSE(keys[0].sign(spent_or_absent, announcements[4]));
}

TEST_P(Renewals, RejectAnyChangedByte) {
  RenewalKeys keys(domain, seed, 4);
  Octets successor = octets("the next root");
  Renewal renewal = *keys.sign(Leap{2}, successor);
  expect_every_byte_matters(
      {part(successor), part(renewal.leap), part(renewal.randomiser), part(renewal.signature),
       part(renewal.path)},
      [&] { return verify_renewal(domain, keys.commitment(), successor, renewal); });
}

TEST(CryptoRenewals, AreRepeatedAtPowersOfTwo) {
  std::vector<std::uint32_t> due;
  for (std::uint32_t sequence = 0; sequence < 40; ++sequence) {
    if (is_renewal_due(Sequence{sequence})) due.push_back(sequence);
  }
  EXPECT_EQ(due, (std::vector<std::uint32_t>{0, 1, 2, 4, 8, 16, 32}));
}

}  // namespace
}  // namespace verip::crypto
