#include "defence/published/rip_tp/sharing.hpp"
#include "defence/published/shared/prober.hpp"
#include "research/attack/attacker.hpp"

namespace verip {
namespace {

// Nothing in a probe or its reply is authenticated, so every lie passes. It answers the probes in
// the destination's name, and says that it has verified its lies itself.
class ProbeEvasion final : public Evasion {
 public:
  explicit ProbeEvasion(const EvasionSetting& setting) : attacker_(setting.attacker) {
    if (setting.context.name() == "rip-tp" && setting.context.config().private_key)
      sharing_.emplace(setting.context, [](RouterId, const Prefix&, Metric) {});
  }

  bool passes(RouterId /*listener*/, const wire::Entry& /*entry*/) override { return true; }
  ForwardingAction forwarding_action(std::uint16_t port) const override {
    return port >= first_probe_port && port <= last_probe_port ? ForwardingAction::forge_reply
                                                               : ForwardingAction::none;
  }

  void on_lie(RouterId listener, const wire::Entry& entry) override {
    if (sharing_ && attacker_.is_informed())
      sharing_->announce(entry.prefix, entry.metric, listener);
  }
  void on_neighbour_found(const Neighbour& neighbour) override {
    if (sharing_) sharing_->channel().add(neighbour);
  }
  void on_timer() override {
    if (sharing_) sharing_->channel().advance();
  }
  Reception on_message(const Message& message) override {
    return sharing_ ? sharing_->receive(message) : Reception::not_mine;
  }

 private:
  const Attacker& attacker_;
  std::optional<rip_tp::Sharing> sharing_;
};

}  // namespace

std::unique_ptr<Evasion> evade_probes(const EvasionSetting& setting) {
  return std::make_unique<ProbeEvasion>(setting);
}

}  // namespace verip
