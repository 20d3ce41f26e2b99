#include "research/attack/attacker.hpp"
#include "sensor/messages.hpp"

namespace verip {
namespace {

// Sensors refuse nothing, so every lie passes. The attacker drops the sensors' messages, and
// answers their queries about its own links with "unknown", which raises no alert.
class SensorEvasion final : public Evasion {
 public:
  explicit SensorEvasion(DefenceContext& context) : context_(context) {}

  bool passes(RouterId /*receiver*/, const wire::Entry& /*entry*/) override { return true; }
  ForwardingAction forwarding_action(std::uint16_t port) const override {
    return port == wire::default_side_channel_port ? ForwardingAction::drop
                                                   : ForwardingAction::none;
  }

  Reception on_message(const Message& message) override {
    if (message.record.type != sensor::question_record) return Reception::not_mine;
    const auto answer =
        sensor::answer_question(context_.manifest(), message.record.value,
                                [](const sensor::Question&) { return sensor::Answer(); });
    if (answer)
      context_.side_channel().send_routed(message.sender, {sensor::answer_record, *answer});
    return Reception::taken;
  }

 private:
  DefenceContext& context_;
};

}  // namespace

std::unique_ptr<Evasion> evade_sensors(const EvasionSetting& setting) {
  return std::make_unique<SensorEvasion>(setting.context);
}

}  // namespace verip
