#include "defence/published/symmetric/symmetric.hpp"

#include "research/attack/evasions/impostor.hpp"

namespace verip {
namespace {

// An attestation has no date and does not say whom it was given to. So it keeps all that it has
// heard, leaves out the hop next to itself, and gives an accomplice whatever that needs. The k-hop
// queries it drops, since silence is no evidence.
class SymmetricEvasion final : public Impostor<symmetric::Symmetric> {
 public:
  using Impostor::Impostor;

  ForwardingAction forwarding_action(std::uint16_t port) const override {
    return port == wire::default_side_channel_port ? ForwardingAction::drop
                                                   : ForwardingAction::none;
  }

 private:
  bool process_attributes(RouterId neighbour, const RouteAttributes& notes) override {
    const bool makes_sense = Symmetric::process_attributes(neighbour, notes);
    for (const auto& [origin, heard] : heard_from(neighbour)) {
      for (auto first = heard.chain.begin(); first != heard.chain.end(); ++first) {
        const symmetric::Chain tail(first, heard.chain.end());
        const bool is_long_enough = tail.size() >= settings().attesters ||
                                    tail.back().signer == manifest().name_hash(origin);
        if (is_long_enough && !names(tail, self()))
          library_[origin][{first->metric, first->signer}] = tail;
      }
    }
    return makes_sense;
  }

  bool names(const symmetric::Chain& chain, RouterId router) const {
    const auto used = std::span(chain).first(std::min(chain.size(), settings().attesters));
    return std::ranges::count(used, manifest().name_hash(router),
                              &symmetric::Attestation::signer) != 0;
  }

  const symmetric::Chain* support(RouterId listener, RouterId destination, Metric metric) {
    const symmetric::Attestation own{manifest().name_hash(self()), {}, metric};
    for (const auto& [key, chain] : library_[destination]) {
      if (is_one_step(own, chain[0]) && !names(chain, listener)) return &chain;
    }
    return nullptr;
  }

  bool can_show(RouterId listener, RouterId destination, Metric metric) override {
    return support(listener, destination, metric) != nullptr;
  }

  symmetric::Chain chain_for(RouterId listener, RouterId destination) override {
    if (attacker().is_informed() && attacker().is_accomplice(listener) &&
        attacker().aims_at(destination))
      return attest(destination, Metric(2), {});
    symmetric::Chain honest = Symmetric::chain_for(listener, destination);
    const auto lie = shown_to(listener, destination);
    if (!lie) return honest;
    if (const symmetric::Chain* chain =
            attacker().is_informed() ? support(listener, destination, *lie) : nullptr)
      return attest(destination, *lie, *chain);
    return attest(destination, *lie, std::span(honest).subspan(honest.empty() ? 0 : 1));
  }

  std::map<RouterId, std::map<std::pair<Metric, wire::NameHash>, symmetric::Chain>>
      library_;  // By destination.
};

}  // namespace

std::unique_ptr<Evasion> evade_symmetric(const EvasionSetting& setting) {
  return std::make_unique<SymmetricEvasion>(setting);
}

}  // namespace verip
