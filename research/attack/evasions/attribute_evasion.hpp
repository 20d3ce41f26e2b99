#pragma once

#include "defence/published/shared/attribute_defence.hpp"
#include "research/attack/attacker.hpp"

namespace verip {

// The base for evading a defence that sends route attributes. It runs the defence's own code, but
// accepts every route. A subclass falsifies the attributes.
template <typename Scheme>
class AttributeEvasion : public Scheme, public Evasion {
 public:
  explicit AttributeEvasion(const EvasionSetting& setting)
      : AttributeEvasion(setting,
                         Scheme::read_settings(setting.settings, setting.context.config())) {}

  Verdict judge(const Claim& /*claim*/) override { return Verdict::accept(); }
  void on_attack_begun() override { this->republish(); }
  void on_lie(RouterId /*receiver*/, const wire::Entry& /*entry*/) override { this->republish(); }

  bool passes(RouterId receiver, const wire::Entry& entry) override {
    const Manifest& manifest = this->manifest();
    const std::vector<RouterId> owners = manifest.ownership().owners(entry.prefix);
    const bool must_be_exact = router_with_address(manifest, entry.prefix).has_value();
    const auto is_supported = [&](RouterId owner) {
      if (owner == this->self()) return !must_be_exact || entry.metric == Metric::connected();
      if (must_be_exact) return can_prove(receiver, owner, entry.metric);
      return false_metric_for(receiver, owner)
                 .value_or(route_to_router(this->context(), owner).metric) <= entry.metric;
    };
    return std::ranges::any_of(owners, is_supported) ||
           (!owners.empty() && deployment_.exempts(receiver, this->self(), entry.metric, owners));
  }

 protected:
  // Whether the attacker can send attributes that support this metric to `destination`.
  virtual bool can_prove(RouterId receiver, RouterId destination, Metric metric) = 0;

  const Attacker& attacker() const { return attacker_; }
  // The false metric, if any, that the receiver is being sent for the destination's address.
  std::optional<Metric> false_metric_for(RouterId receiver, RouterId destination) const {
    for (const Address& address : this->manifest().router(destination).addresses) {
      if (const auto lie = attacker_.lie_told(receiver, Prefix::host(address))) return lie->metric;
    }
    return std::nullopt;
  }

 private:
  template <typename Settings>
  AttributeEvasion(const EvasionSetting& setting, const Settings& settings)
      : Scheme(setting.context, settings),
        attacker_(setting.attacker),
        deployment_(setting.context.manifest(), settings.plain_routers) {}

  const Attacker& attacker_;
  PartialDeployment deployment_;
};

}  // namespace verip
