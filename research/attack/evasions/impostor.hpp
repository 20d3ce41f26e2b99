#pragma once

#include "defence/published/shared/attribute_defence.hpp"
#include "research/attack/attacker.hpp"

namespace verip {

// Runs a scheme's own code, without its verdicts. A subclass changes what goes into the notes.
template <typename Scheme>
class Impostor : public Scheme, public Evasion {
 public:
  explicit Impostor(const EvasionSetting& setting)
      : Impostor(setting, Scheme::read_settings(setting.settings, setting.context.config())) {}

  Verdict judge(const Claim& /*claim*/) override { return Verdict::accept(); }
  void on_attack_begun() override { this->republish(); }
  void on_lie(RouterId /*listener*/, const wire::Entry& /*entry*/) override { this->republish(); }

  bool passes(RouterId listener, const wire::Entry& entry) override {
    const Manifest& manifest = this->manifest();
    const std::vector<RouterId> owners = manifest.ownership().owners(entry.prefix);
    const bool must_be_exact = router_with_address(manifest, entry.prefix).has_value();
    const auto is_supported = [&](RouterId owner) {
      if (owner == this->self()) return !must_be_exact || entry.metric == Metric::connected();
      if (must_be_exact) return can_show(listener, owner, entry.metric);
      return shown_to(listener, owner).value_or(route_to_router(this->context(), owner).metric) <=
             entry.metric;
    };
    return std::ranges::any_of(owners, is_supported) ||
           (!owners.empty() && coverage_.exempts(listener, this->self(), entry.metric, owners));
  }

 protected:
  // Whether it could back this metric to a router.
  virtual bool can_show(RouterId listener, RouterId destination, Metric metric) = 0;

  const Attacker& attacker() const { return attacker_; }
  // The false metric that the listener is being told for a router's address.
  std::optional<Metric> shown_to(RouterId listener, RouterId destination) const {
    for (const Address& address : this->manifest().router(destination).addresses) {
      if (const auto lie = attacker_.lie_told(listener, Prefix::host(address))) return lie->metric;
    }
    return std::nullopt;
  }

 private:
  template <typename Settings>
  Impostor(const EvasionSetting& setting, const Settings& settings)
      : Scheme(setting.context, settings),
        attacker_(setting.attacker),
        coverage_(setting.context.manifest(), settings.plain_routers) {}

  const Attacker& attacker_;
  PartialDeployment coverage_;
};

}  // namespace verip
