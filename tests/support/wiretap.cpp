#include "support/wiretap.hpp"

namespace verip {
namespace {

class TapDefence final : public Defence {
 public:
  explicit TapDefence(Wiretap& tap) : tap_(tap) {}

  Verdict judge(const Claim& /*claim*/) override { return Verdict::accept(); }
  Reception on_message(const Message& message) override {
    const ByteView value = message.record.value;
    tap_.records.push_back({message.sender, message.record.type, {value.begin(), value.end()}});
    return tap_.should_drop && tap_.should_drop(message) ? Reception::taken : Reception::not_mine;
  }

 private:
  Wiretap& tap_;
};

}  // namespace

void Wiretap::install(RouterConfig& config) {
  const auto make = [this](DefenceContext& its_context) {
    context = &its_context;
    context->hooks().icmp_error.add([this](const IcmpError&) { ++icmp_errors; });
    return std::make_unique<TapDefence>(*this);
  };
  config.defences.insert(config.defences.begin(), {"wiretap", make, true});
}

TappedLine::TappedLine(Scenario scenario)
    : setup(std::move(scenario)),
      simulation(setup, {.adjust = [this](RouterId id, RouterConfig& config) {
                   if (raw(id) < taps.size()) taps[raw(id)].install(config);
                 }}) {
  wait(70s);
}

void Wiretap::send(RouterId neighbour, wire::RecordType type, ByteView value) const {
  context->side_channel().send_on_link(
      neighbour, LinkPeer::to(*context->links().neighbour_that_is(neighbour)), {type, value});
}

}  // namespace verip
