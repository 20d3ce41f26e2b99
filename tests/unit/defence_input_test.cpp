// What every defence does with a neighbour that has the keys but sends nonsense.
#include <malloc.h>

#include "defence/published/shared/attribute_sync.hpp"
#include "support/scenarios.hpp"
#include "support/testing.hpp"
#include "support/wiretap.hpp"

namespace verip {
namespace {

constexpr RouterId victim{0};
constexpr RouterId culprit{1};

Scenario four_in_a_line(const std::string& defence) {
  Scenario scenario = scenario_on("line:4", {defence});
  scenario.trusted = {{RouterId{0}, RouterId{2}}};
  if (defence.starts_with("sead")) set_option(scenario, defence, "sequences", 4);
  return scenario;
}

class DefenceInput : public testing::TestWithParam<std::string> {
 protected:
  TappedLine line{four_in_a_line(GetParam())};
  const std::vector<Wiretap::CapturedRecord> genuine = line.taps[0].records;
};

TEST_P(DefenceInput, ThatIsCutShortIsDroppedAndCounted) {
  ASSERT_FALSE(genuine.empty());
  EXPECT_EQ(line.counters().bad_messages, 0U);
  for (Wiretap::CapturedRecord record : genuine) {
    record.value.resize(3);  // No record has this size.
    line.taps[1].send(victim, record.type, record.value);
  }
  line.taps[1].send(victim, id_at<wire::RecordType>((raw(genuine[0].type) & 0xFF00) | 0xEF), {});
  line.wait(1s);
  EXPECT_EQ(line.counters().drops[raw(wire::DropReason::bad_message)], genuine.size());
  EXPECT_EQ(line.counters().drops[raw(wire::DropReason::unknown_message)], 1U);
  EXPECT_EQ(line.simulation.score().delivered, 1);
}

TEST_P(DefenceInput, ThatIsReplayedIsDroppedAndCounted) {
  const Bytes datagram = line.taps[1]
                             .context->side_channel()
                             .seal(victim, {genuine.back().type, genuine.back().value})
                             .value();
  const Datagram arrival{InterfaceId{2}, ip("10.0.0.2"), ip("10.0.0.1"), 5520, 5520, 1, datagram};
  const std::size_t records = line.taps[0].records.size();
  line.simulation.deliver(victim, arrival);
  const std::uint64_t replays = line.counters().drops[raw(wire::DropReason::replayed)];
  line.simulation.deliver(victim, arrival);
  EXPECT_EQ(line.taps[0].records.size(), records + 1);
  EXPECT_EQ(line.counters().drops[raw(wire::DropReason::replayed)], replays + 1);
}

TEST_P(DefenceInput, ThatIsMutatedLeavesMemoryBoundedAndTheNetworkRecovers) {
  Random random(1);
  const std::size_t heap = ::mallinfo2().uordblks;
  for (int i = 0; i < 6000; ++i) {
    Wiretap::CapturedRecord record = genuine[random.below(genuine.size())];
    for (std::uint64_t changes = 1 + random.below(3); changes > 0 && !record.value.empty();
         --changes)
      record.value[random.below(record.value.size())] =
          static_cast<std::uint8_t>(random.chance(0.5) ? random.below(18) : random.next());
    if (random.chance(0.1)) record.value.resize(random.below(record.value.size() + 40));
    line.taps[1].send(victim, record.type, record.value);
    line.wait(3ms);
    line.taps[0].records.clear();
    line.taps[1].records.clear();
  }
  EXPECT_GT(line.counters().bad_messages, 0U);
  EXPECT_LT(::mallinfo2().uordblks, heap + (4 << 20));
  line.simulation.reconfigure(culprit, line.setup.config(culprit));
  line.wait(100s);
  EXPECT_EQ(line.simulation.score().delivered, 1);
}

INSTANTIATE_TEST_SUITE_P(Under, DefenceInput, testing::ValuesIn(defences_that_send_messages()),
                         [](const auto& parameter) { return test_name(parameter.param); });

// The attributes themselves lie inside numbered, and perhaps signed, messages. So a real sender is
// needed to put nonsense there: one that runs no scheme, and garbles what its other neighbour gave
// it.
class Babbler final : public Defence, AttributeSync::Client {
 public:
  Babbler(DefenceContext& context, Protocol protocol, AttributeSync::Protection protection)
      : channel(context, protocol, ReliableChannel::Delivery::acknowledged),
        sync(context, channel, protection, *this) {}

  Verdict judge(const Claim& /*claim*/) override { return Verdict::accept(); }
  void on_neighbour_found(const Neighbour& neighbour) override { channel.add(neighbour); }
  void on_timer() override { channel.advance(); }
  Reception on_message(const Message& message) override {
    return channel.receive(message).value_or(sync.receive(message));
  }
  bool on_attributes(RouterId /*neighbour*/, const RouteAttributes& /*attributes*/) override {
    return true;
  }
  void on_resync_request(RouterId /*neighbour*/) override {}

  ReliableChannel channel;
  AttributeSync sync;
};

TEST(DefenceAttributes, ThatAreMutatedAreCountedAndHarmNothing) {
  for (const auto& [defence, protocol] : {std::pair("pair", Protocol::pair),
                                          {"implicit-path", Protocol::implicit_path},
                                          {"s-dv", Protocol::s_dv},
                                          {"symmetric", Protocol::symmetric},
                                          {"auxiliary", Protocol::auxiliary}}) {
    Scenario scenario = scenario_on("ring:5", {defence});
    scenario.trusted = {{RouterId{0}}};
    const NetworkSetup setup(scenario);
    Babbler* babbler = nullptr;
    const auto make = [&, which = protocol](DefenceContext& context) {
      auto made = std::make_unique<Babbler>(context, which,
                                            which == Protocol::implicit_path
                                                ? AttributeSync::Protection::signature
                                                : AttributeSync::Protection::none);
      babbler = made.get();
      return made;
    };
    Simulation simulation(setup, {.adjust = [&](RouterId id, RouterConfig& config) {
                            if (id == culprit) config.defences = {{"babbler", make, true}};
                          }});
    Time now(40s);
    simulation.run_until(now);
    const RouteAttributes overheard = babbler->sync.attributes_of(RouterId{2});
    ASSERT_FALSE(overheard.empty()) << defence;

    Random random(1);
    for (int i = 0; i < 500; ++i) {
      RouteAttributes attributes = overheard;
      Bytes& note = std::next(attributes.begin(),
                              static_cast<std::ptrdiff_t>(random.below(attributes.size())))
                        ->second;
      note[random.below(note.size())] = static_cast<std::uint8_t>(random.below(20));
      if (random.chance(0.2)) note.resize(1 + random.below(note.size() + 9));
      babbler->sync.publish(victim, attributes);
      simulation.deliver(culprit, {});  // So that the simulator sees its timer.
      simulation.run_until(now += 60ms);
    }
    EXPECT_GT(simulation.router(victim).counters().bad_messages, 20U) << defence;
    EXPECT_TRUE(simulation.trace(victim, RouterId{3}).delivered) << defence;
  }
}

TEST(DefenceAttributes, RevealADeletedMessageByTheGapAndStartAfresh) {
  Scenario scenario = scenario_on("line:4", {"implicit-path"});
  scenario.failures = {{RouterId{2}, RouterId{3}, 71s}};
  TappedLine line(scenario);
  bool has_deleted = false;
  line.taps[0].should_drop = [&](const Message& message) {
    return message.record.type == record_type(Protocol::implicit_path, SharedRecord::attributes) &&
           !std::exchange(has_deleted, true);
  };
  line.wait(70s);
  EXPECT_EQ(line.counters().drops[raw(wire::DropReason::missing_message)], 1U);
  line.wait(200s);
  EXPECT_EQ(line.counters().bad_messages, 1U);
  EXPECT_EQ(line.simulation.score().delivered, 1);
}

TEST(DefenceAttributes, AreUnreadableOnTheLinkAtTheInformationLevel) {
  for (const char* level : {"packet", "information"}) {
    Scenario scenario = scenario_on("line:3", {"auxiliary"});
    set_option(scenario, "auxiliary", "level", level);
    const TappedLine line(scenario);
    const auto shows_a_table = [](const Wiretap::CapturedRecord& record) {
      return contains(std::string(as_text(record.value)), "verip table");
    };
    EXPECT_EQ(std::ranges::any_of(line.taps[0].records, shows_a_table),
              level == std::string_view("packet"));
    EXPECT_EQ(line.simulation.score().delivered, 1);
  }
}

}  // namespace
}  // namespace verip
