#include "defence/published/rip_tp/sharing.hpp"
#include "defence/published/shared/prober.hpp"
#include "research/attack/attacker.hpp"

namespace verip {
namespace {

// For rip-tp and rip-rp. Their probes and replies are not authenticated, so every lie passes: the
// attacker answers in the destination's name, and tells its neighbours that it verified the route.
class ProbeEvasion final : public Evasion {
 public:
  explicit ProbeEvasion(const EvasionSetting& setting) : attacker_(setting.attacker) {
    if (setting.context.name() == "rip-tp" && setting.context.config().private_key)
      sharing_.emplace(setting.context, [](RouterId, const Prefix&, Metric) {});
  }

  bool passes(RouterId /*receiver*/, const wire::Entry& /*entry*/) override { return true; }
  ForwardingAction forwarding_action(std::uint16_t port) const override {
    return port >= first_probe_port && port <= last_probe_port ? ForwardingAction::forge_reply
                                                               : ForwardingAction::none;
  }

  void on_lie(RouterId receiver, const wire::Entry& entry) override {
    if (sharing_ && attacker_.is_informed())
      sharing_->announce(entry.prefix, entry.metric, receiver);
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
