#include "defence/published/s_dv/s_dv.hpp"

#include "research/attack/evasions/impostor.hpp"

namespace verip {
namespace {

// A trusted router is believed. An ordinary one says that its route has no predecessor, and then
// there is nobody to ask.
class SDvEvasion final : public Impostor<s_dv::SDv> {
 public:
  using Impostor::Impostor;

 private:
  bool can_show(RouterId /*listener*/, RouterId /*destination*/, Metric metric) override {
    return metric > Metric::connected();
  }

  s_dv::Attribute attribute_for(RouterId listener, RouterId destination) const override {
    s_dv::Attribute note = SDv::attribute_for(listener, destination);
    const auto lie = shown_to(listener, destination);
    if (!lie) return note;
    if (attacker().uses(Tactic::false_predecessor) && is_trusted(destination))
      return {*lie, manifest().name_hash(destination)};
    return {*lie, attacker().is_informed() ? std::nullopt : note.predecessor};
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
