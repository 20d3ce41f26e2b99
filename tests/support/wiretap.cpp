#include "support/wiretap.hpp"

namespace verip {
namespace {

class Eavesdropper final : public Defence {
 public:
  explicit Eavesdropper(Wiretap& tap) : tap_(tap) {}

  Verdict judge(const Claim& /*claim*/) override { return Verdict::accept(); }
  Reception on_message(const Message& message) override {
    const ByteView value = message.record.value;
    tap_.records.push_back({message.sender, message.record.type, {value.begin(), value.end()}});
    return Reception::not_mine;
  }

 private:
  Wiretap& tap_;
};

}  // namespace

void Wiretap::install(RouterConfig& config) {
  const auto make = [this](DefenceContext& its_context) {
    context = &its_context;
    return std::make_unique<Eavesdropper>(*this);
  };
  config.defences.insert(config.defences.begin(), {"wiretap", make, true});
}

void Wiretap::send(RouterId neighbour, wire::RecordType type, ByteView value) const {
  context->side_channel().send_on_link(
      neighbour, Doorway::to(*context->links().neighbour_that_is(neighbour)), {type, value});
}

}  // namespace verip
