#include "defence/published/symmetric/symmetric.hpp"

#include "research/attack/evasions/attribute_evasion.hpp"

namespace verip {
namespace {

// An attestation names neither a time nor a receiver. So the attacker reuses every chain that it
// has heard, leaves out the hop next to itself, and attests any metric for an accomplice. It drops
// k-hop queries, since a missing answer proves nothing.
class SymmetricEvasion final : public AttributeEvasion<symmetric::Symmetric> {
 public:
  using AttributeEvasion::AttributeEvasion;

  ForwardingAction forwarding_action(std::uint16_t port) const override {
    return port == wire::default_side_channel_port ? ForwardingAction::drop
                                                   : ForwardingAction::none;
  }

 private:
  bool process_attributes(RouterId neighbour, const RouteAttributes& attributes) override {
    const bool is_well_formed = Symmetric::process_attributes(neighbour, attributes);
    for (const auto& [origin, heard] : heard_from(neighbour)) {
      for (auto first = heard.chain.begin(); first != heard.chain.end(); ++first) {
        const symmetric::Chain tail(first, heard.chain.end());
        const bool is_long_enough = tail.size() >= settings().attesters ||
                                    tail.back().signer == manifest().name_hash(origin);
        if (is_long_enough && !names(tail, self()))
          known_chains_[origin][{first->metric, first->signer}] = tail;
      }
    }
    return is_well_formed;
  }

  bool names(const symmetric::Chain& chain, RouterId router) const {
    const auto used = std::span(chain).first(std::min(chain.size(), settings().attesters));
    return std::ranges::count(used, manifest().name_hash(router),
                              &symmetric::Attestation::signer) != 0;
  }

  const symmetric::Chain* support(RouterId receiver, RouterId destination, Metric metric) {
    const symmetric::Attestation own{manifest().name_hash(self()), {}, metric};
    for (const auto& [key, chain] : known_chains_[destination]) {
      if (is_one_step(own, chain[0]) && !names(chain, receiver)) return &chain;
    }
    return nullptr;
  }

  bool can_prove(RouterId receiver, RouterId destination, Metric metric) override {
    return support(receiver, destination, metric) != nullptr;
  }

  symmetric::Chain chain_for(RouterId receiver, RouterId destination) override {
    if (attacker().is_informed() && attacker().is_accomplice(receiver) &&
        attacker().aims_at(destination))
      return attest(destination, Metric(2), {});
    symmetric::Chain honest = Symmetric::chain_for(receiver, destination);
    const auto lie = false_metric_for(receiver, destination);
    if (!lie) return honest;
    if (const symmetric::Chain* chain =
            attacker().is_informed() ? support(receiver, destination, *lie) : nullptr)
      return attest(destination, *lie, *chain);
    return attest(destination, *lie, std::span(honest).subspan(honest.empty() ? 0 : 1));
  }

  std::map<RouterId, std::map<std::pair<Metric, wire::NameHash>, symmetric::Chain>>
      known_chains_;  // By destination.
};

}  // namespace

std::unique_ptr<Evasion> evade_symmetric(const EvasionSetting& setting) {
  return std::make_unique<SymmetricEvasion>(setting);
}

}  // namespace verip
