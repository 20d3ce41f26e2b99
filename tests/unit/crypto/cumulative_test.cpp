// Hu, Perrig and Johnson, §5.2.
#include <openssl/hmac.h>

#include "unit/crypto/reference.hpp"
#include "verip/crypto/tesla.hpp"

namespace verip::crypto {
namespace {

using namespace std::chrono_literals;

ChainValue evp_tag(ByteView secret, ByteView message) {
  const Sha256Digest key = evp_sha256(secret);
  Sha256Digest tag{};
  HMAC(EVP_sha256(), key.data(), key.size(), message.data(), message.size(), tag.data(), nullptr);
  return first_value(tag);
}

class CryptoPairwisePath : public testing::Test {
 protected:
  AuthenticatedPath through(std::initializer_list<std::uint64_t> nodes) const {
    AuthenticatedPath path;
    for (const std::uint64_t node : nodes) path.extend(NodeId{node}, keys[node], packet);
    return path;
  }

  std::vector<MacKey> keys{MacKey(octets("a")), MacKey(octets("b")), MacKey(octets("c"))};
  Octets packet = octets("packet");
};

TEST_F(CryptoPairwisePath, IsANestOfHmacs) {
  const ChainValue first = evp_tag(octets("a"), joined({Octets{1}, Octets(16 + 8), packet}));
  EXPECT_EQ(through({0, 1}).authenticator,
            evp_tag(octets("b"), joined({Octets{1}, first.bytes, Octets(7), Octets{1}, packet})));
}

TEST_F(CryptoPairwisePath, RejectsAnyChangedByte) {
  AuthenticatedPath path = through({0, 1, 2});
  expect_every_byte_matters({part(path.nodes), part(path.authenticator), part(packet)},
                            [&] { return path.verify(keys, packet); });
  EXPECT_FALSE(path.verify(std::span(keys).first(2), packet));
  EXPECT_FALSE(AuthenticatedPath().verify({}, packet));
}

TEST_F(CryptoPairwisePath, CannotLoseAHop) {
  AuthenticatedPath shortened = through({0, 1});
  shortened.nodes.pop_back();
  shortened.extend(NodeId{2}, keys[2], packet);
  const std::vector remaining{keys[0], keys[2]};
  EXPECT_FALSE(shortened.verify(remaining, packet));
  EXPECT_TRUE(through({0, 2}).verify(remaining, packet));
}

// Keys last 100 ms, and the one for `sent` is disclosed at 800 ms.
class Tesla : public WithBackend {
 protected:
  Tesla() {
    for (std::uint32_t node = 0; node < 3; ++node) {
      senders.emplace_back(domain.child(node), seed, schedule);
      receivers.emplace_back(domain.child(node), senders.back().anchor(), schedule, 10ms);
    }
  }

  TeslaPath through(std::initializer_list<std::uint64_t> nodes) {
    TeslaPath path{sent};
    for (const std::uint64_t node : nodes)
      EXPECT_TRUE(path.extend(NodeId{node}, senders[node], packet, sent + 20ms));
    return path;
  }
  TeslaPath without_second_hop() {
    TeslaPath path = through({0, 1});
    path.path.nodes.pop_back();
    EXPECT_TRUE(path.extend(NodeId{2}, senders[2], packet, sent + 20ms));
    return path;
  }
  void disclose(std::size_t node) {
    EXPECT_TRUE(receivers[node].learn(*senders[node].disclose(sent, due), due));
  }
  TeslaReply reply_to(const TeslaPath& request, TeslaTime arrived) {
    TeslaReply reply = TeslaReply::answer(request, packet, arrived, shared);
    for (std::size_t i = request.path.nodes.size(); i-- > 0;)
      EXPECT_TRUE(reply.add_key(senders[static_cast<std::size_t>(request.path.nodes[i])], due));
    return reply;
  }

  TeslaSchedule schedule{TeslaTime(1000s), 100ms, 1000, 300ms};
  TeslaTime sent = schedule.start + 550ms;
  TeslaTime due = schedule.start + 800ms;
  Octets packet = octets("packet");
  MacKey shared{octets("of initiator and target")};
  std::vector<TeslaSender> senders;
  std::vector<TeslaReceiver> receivers;
  TeslaDirectory directory = [this](NodeId node) {
    const auto index = static_cast<std::size_t>(node);
    return index < receivers.size() ? &receivers[index] : nullptr;
  };
};
FOR_BOTH_BACKENDS(Tesla);

TEST_P(Tesla, KeysAreSecretUntilDueAndNeverUsedAfter) {
  TeslaSender& sender = senders[0];
  const MacKey key = *sender.key(sent, due - 1us);
  EXPECT_FALSE(sender.disclose(sent, due - 1us));
  EXPECT_FALSE(sender.key(sent, due));
  const ChainElement element = *sender.disclose(sent, due);
  EXPECT_EQ(element.position, Position{6});
  EXPECT_EQ(key.tag({packet}),
            evp_tag(reference.child(0).hash(17, 6, 0, {element.value}).bytes, packet));
  EXPECT_FALSE(sender.key(sent, sent)) << "the clock was set back";
  EXPECT_FALSE(sender.key(sent - 100ms, sent - 100ms));
  EXPECT_FALSE(schedule.key_for(schedule.start - 1us));
  EXPECT_FALSE(schedule.key_for(schedule.start + 100s));
}

TEST_P(Tesla, ADateFarAheadCostsNoWork) {
  EXPECT_EQ(hashes_in([&] {
              EXPECT_FALSE(senders[0].key(sent + 90s, sent));
              EXPECT_FALSE(receivers[0].learn({Position{900}}, sent));
              EXPECT_FALSE(receivers[0].is_safe(TeslaTime::max(), sent));
            }),
            0);
  EXPECT_TRUE(senders[0].key(sent + 100ms, sent)) << "the first node's clock may be ahead";
}

TEST_P(Tesla, ProactivePathsWaitForEveryKeyAndALaterOneWillDo) {
  const TeslaPath path = through({0, 1, 2});
  disclose(0);
  disclose(1);
  EXPECT_EQ(path.check(packet, sent + 30ms, directory), PathStatus::waiting);
  EXPECT_FALSE(receivers[2].learn(receivers[1].newest(), due));
  EXPECT_TRUE(receivers[2].learn(*senders[2].disclose(sent + 1s, due + 1s), due + 1s));
  EXPECT_EQ(path.check(packet, sent + 30ms, directory), PathStatus::authentic);
  receivers.pop_back();
  EXPECT_EQ(path.check(packet, sent + 30ms, directory), PathStatus::waiting);
}

TEST_P(Tesla, ProactivePathsRejectARemovedHopAndAnyChangedByte) {
  const TeslaPath shortened = without_second_hop();
  TeslaPath path = through({0, 1, 2});
  for (std::size_t node = 0; node < 3; ++node) disclose(node);
  const TeslaTime arrived = sent + 30ms;
  EXPECT_EQ(shortened.check(packet, arrived, directory), PathStatus::forged);
  expect_every_byte_matters(
      {part(path.sent), part(path.path.nodes), part(path.path.authenticator), part(packet)},
      [&] { return path.check(packet, arrived, directory) == PathStatus::authentic; });
}

TEST_P(Tesla, TheSecurityConditionAllowsForTheClockErrorInBothForms) {
  TeslaPath path = through({0, 1});
  EXPECT_EQ(reply_to(path, due - 10001us).check(packet, shared, directory, due),
            PathStatus::authentic);
  EXPECT_EQ(reply_to(path, due - 10ms).check(packet, shared, directory, due), PathStatus::too_late);
  EXPECT_EQ(path.check(packet, due - 10001us, directory), PathStatus::authentic);
  EXPECT_EQ(path.check(packet, due - 10ms, directory), PathStatus::too_late);
  EXPECT_FALSE(path.extend(NodeId{2}, senders[2], packet, due));
  EXPECT_EQ(path.path.nodes.size(), 2);
}

TEST_P(Tesla, OnDemandRepliesRejectARemovedHopAndAnyChangedByte) {
  const TeslaPath shortened = without_second_hop();
  const TeslaPath request = through({0, 1, 2});
  TeslaReply early = TeslaReply::answer(request, packet, sent + 30ms, shared);
  EXPECT_FALSE(early.add_key(senders[2], due - 1us));
  EXPECT_EQ(early.check(packet, shared, directory, due), PathStatus::forged);

  TeslaReply reply = reply_to(request, sent + 30ms);
  expect_every_byte_matters(
      {part(reply.request.sent), part(reply.request.path.nodes),
       part(reply.request.path.authenticator), part(reply.arrived), part(reply.tag),
       part(reply.keys), part(packet)},
      [&] { return reply.check(packet, shared, directory, due) == PathStatus::authentic; });
  EXPECT_EQ(reply_to(shortened, sent + 30ms).check(packet, shared, directory, due),
            PathStatus::forged);
}

// A target may use one key both to extend paths and to answer. These inputs are chosen so that,
// but for a label, the two MACs would cover the same bytes.
TEST_P(Tesla, AHopsMacIsNoReplysTag) {
  const TeslaPath request{TeslaTime(), {{NodeId{7}}, {}}};
  AuthenticatedPath bait;
  bait.authenticator.bytes[15] = 1;
  bait.extend(NodeId{7}, shared, joined({Octets(16 + 8), packet}));
  EXPECT_NE(bait.authenticator, TeslaReply::answer(request, packet, TeslaTime(), shared).tag);
}

TEST_P(Tesla, RefusesBadParameters) {
  for (const TeslaSchedule& bad :
       {TeslaSchedule{{}, 0s, 1, 1s}, {{}, 1s, 0, 1s}, {{}, 1s, 1, 0s}}) {
    EXPECT_THROW(TeslaSender(domain, seed, bad), std::invalid_argument);
    EXPECT_THROW(TeslaReceiver(domain, {}, bad, 0s), std::invalid_argument);
  }
  EXPECT_THROW(TeslaReceiver(domain, {}, schedule, -1us), std::invalid_argument);
  EXPECT_THROW(TeslaReceiver(domain, {}, {{}, TeslaDuration::max() / 2, 3, 1s}, 0s),
               std::invalid_argument);
}

}  // namespace
}  // namespace verip::crypto
