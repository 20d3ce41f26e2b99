#include "defence/published/s_dv/s_dv.hpp"

#include "research/attack/evasions/attribute_evasion.hpp"

namespace verip {
namespace {

// S-DV believes a trusted router. An untrusted attacker says that its route has no predecessor,
// which leaves nobody to ask.
class SDvEvasion final : public AttributeEvasion<s_dv::SDv> {
 public:
  using AttributeEvasion::AttributeEvasion;

 private:
  bool can_prove(RouterId /*receiver*/, RouterId /*destination*/, Metric metric) override {
    return metric > Metric::connected();
  }

  s_dv::Attribute attribute_for(RouterId receiver, RouterId destination) const override {
    s_dv::Attribute attribute = SDv::attribute_for(receiver, destination);
    const auto lie = false_metric_for(receiver, destination);
    if (!lie) return attribute;
    if (attacker().uses(Tactic::false_predecessor) && is_trusted(destination))
      return {*lie, manifest().name_hash(destination)};
    return {*lie, attacker().is_informed() ? std::nullopt : attribute.predecessor};
  }

  Metric distance_to(RouterId router) const override {
    return SDv::distance_to(router) + Metric(attacker().uses(Tactic::slander) ? 2 : 0);
  }
};

}  // namespace

std::unique_ptr<Evasion> evade_s_dv(const EvasionSetting& setting) {
  return std::make_unique<SDvEvasion>(setting);
}

}  // namespace verip
