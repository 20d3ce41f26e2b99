#include "defence/strict/inflation_check.hpp"
#include "defence/strict/link_state_protocol.hpp"
#include "research/attack/attacker.hpp"

namespace verip {
namespace {

using strict::Adjacency;
using strict::LiveGraph;
using strict::Lsa;

// Collects every LSA that it can, and works out each neighbour's live graph without the LSAs that
// the attackers withhold. It covers an inflated metric with a false provenance.
class StrictEvasion final : public Evasion, strict::LinkStateProtocol {
 public:
  explicit StrictEvasion(const EvasionSetting& setting)
      : LinkStateProtocol(setting.context),
        attacker_(setting.attacker),
        context_(setting.context),
        inflation_(state()) {}

  bool passes(RouterId receiver, const wire::Entry& entry) override {
    LiveGraph& graph = graph_of(receiver);
    const std::vector<RouterId> owners = graph.owners(entry.prefix);
    return std::ranges::any_of(
        context_.manifest().links_between(self(), receiver),
        [&](LinkId link) { return entry.metric >= graph.least_claim({link, self()}, owners); });
  }

  void on_attack_begun() override {
    state().own_changed();
    next_flap_ = context_.now();
  }

  void on_lie(RouterId receiver, const wire::Entry& entry) override {
    if (!attacker_.is_informed()) return;
    if (entry.metric.is_finite() && entry.metric > attacker_.true_metric(entry.prefix)) {
      long_lies_[entry.prefix][receiver] = entry.metric;
    } else if (const auto told = long_lies_.find(entry.prefix); told != long_lies_.end()) {
      told->second.erase(receiver);
    }
    state().own_changed();
  }

  bool is_being_probed(RouterId sender, const Address& destination) const override {
    const auto router = honest_probes_.router_at(destination);
    if (!router) return false;
    const auto queried = queried_.find(*router);
    if (queried != queried_.end() && context_.now() - queried->second < 3s) return true;
    const auto lsa = state().database.lsa(sender);
    return lsa && std::ranges::any_of(lsa->detours, [&](const auto& detour) {
             return detour.first == router && detour.second.router == self();
           });
  }

  // Forged LSAs, each of which costs the receiver a signature check.
  void flood() override {
    for (const RouterId origin : context_.manifest().routers()) {
      const ByteView real = state().database.signed_bytes(origin);
      Bytes forged(real.begin(), real.end());
      if (forged.empty() || !attacker_.is_informed()) continue;
      ++forged[8];  // The highest byte of the sequence number.
      send_to_all(forged);
    }
  }

  Reception on_message(const Message& message) override {
    if (attacker_.uses(Tactic::mute) &&
        message.record.type == record_type(Protocol::strict, strict::Kind::route_query))
      return Reception::taken;
    return LinkStateProtocol::on_message(message);
  }

  void on_timer() override {
    if (strategy() == LinkStateStrategy::flap && context_.now() >= next_flap_) {
      is_flapped_ = !is_flapped_;
      next_flap_ = context_.now() + context_.jitter().between({}, state().interval());
      state().own_changed();
    }
    LinkStateProtocol::on_timer();
    if (strategy() == LinkStateStrategy::flap) context_.wake_by(next_flap_);
    if (std::exchange(needs_full_update_, false) && attacker_.is_informed())
      attacker_.send_full_update();
  }

 private:
  RouterId self() const { return context_.self(); }
  LinkStateStrategy strategy() const {
    return attacker_.is_informed() ? attacker_.plan().link_state_strategy
                                   : LinkStateStrategy::honest;
  }
  bool withholds() const {
    return strategy() == LinkStateStrategy::conceal || strategy() == LinkStateStrategy::replay ||
           strategy() == LinkStateStrategy::silent;
  }
  bool floods(RouterId origin) const override {
    return origin == self() ? strategy() != LinkStateStrategy::silent : !withholds();
  }

  void send_to_all(ByteView lsa) {
    for (const RouterId router : state().channel.routers())
      state().database.send_signed(router, lsa);
  }

  void on_lsa_changed(RouterId origin) override {
    LinkStateProtocol::on_lsa_changed(origin);
    const auto lsa = state().database.lsa(origin);
    auto& before = known_[origin];
    if (!lsa || !before || !lsa->has_same_paths(*before)) forget_graphs();
    before = lsa;
    const ByteView bytes = state().database.signed_bytes(origin);
    if (lsa && history_.size() < 1000 &&
        attacker_.plan().link_state_strategy == LinkStateStrategy::replay)
      history_.emplace_back(bytes.begin(), bytes.end());
  }

  void forget_graphs() {
    graphs_.clear();
    needs_full_update_ = true;
    context_.wake_by(context_.now());
  }

  void on_round() override {
    inflation_.update_provenances();
    if (strategy() == LinkStateStrategy::replay) {
      for (const Bytes& old : history_) send_to_all(old);
    }
    if (attacker_.uses(Tactic::slander)) state().own_changed();
  }

  void on_route_query(const strict::RouteQueries::Query& query) override {
    queried_[query.destination] = context_.now();
  }

  std::vector<Adjacency> adjacencies() const {
    std::vector<Adjacency> all;
    for (const LinkId link : context_.manifest().links_of(self())) {
      for (const LinkEnd& end : context_.manifest().link(link).ends) {
        if (end.router != self()) all.push_back({link, end.router});
      }
    }
    return all;
  }

  // Adds a false provenance. It quotes an accomplice or a plain router if it can: neither objects.
  void add_false_provenance(const Prefix& prefix, Metric lie, Lsa& told) const {
    const std::vector<Adjacency> all = adjacencies();
    auto named = std::ranges::find_if(all, [this](const Adjacency& adjacency) {
      return attacker_.is_accomplice(adjacency.router) ||
             !context_.manifest().router(adjacency.router).public_key;
    });
    if (named == all.end()) named = all.begin();
    if (named == all.end()) return;
    const int cost = context_.manifest().link(named->link).end_of(self())->cost.value();
    told.provenances[prefix] = {*named, Metric(std::max(1, lie.value() - cost))};
  }

  void originate() override {
    Lsa told = state().own;
    const std::vector<Adjacency> all = adjacencies();
    if (strategy() != LinkStateStrategy::honest) {
      told.down_links.clear();
      told.silent_neighbours.clear();
    }
    if (!all.empty() && (strategy() == LinkStateStrategy::deny || is_flapped_))
      told.down_links.insert(all.back().link);
    for (const auto& [prefix, lies] : long_lies_) {
      Metric longest = Metric::connected();
      for (const auto& [receiver, lie] : lies) longest = std::max(longest, lie);
      if (!lies.empty()) add_false_provenance(prefix, longest, told);
    }
    if (attacker_.uses(Tactic::slander) && !all.empty()) {
      const Adjacency slandered = all[context_.jitter().below(all.size())];
      for (const RouterId router : context_.manifest().routers()) {
        if (attacker_.aims_at(router)) told.detours.insert({router, slandered});
      }
    }
    if (!told.has_same_paths(*told_)) forget_graphs();
    told_ = std::make_shared<const Lsa>(told);
    state().database.originate(told);
  }

  // The live graph as that neighbour sees it, without the LSAs that attackers have withheld.
  LiveGraph& graph_of(RouterId receiver) {
    if (const auto known = graphs_.find(receiver); known != graphs_.end()) return known->second;
    const Manifest& manifest = context_.manifest();
    const LiveGraph::Lookup heard = [this](RouterId router) {
      return router == self() ? told_ : state().database.lsa(router);
    };
    const LiveGraph honest(manifest, receiver, [&](RouterId router) {
      return withholds() && attacker_.is_accomplice(router) ? nullptr : heard(router);
    });
    const LiveGraph::Lookup known = [&](RouterId router) {
      const bool is_told =
          attacker_.is_accomplice(router) && strategy() != LinkStateStrategy::silent;
      return honest.uses_lsa_of(router) || is_told ? heard(router) : nullptr;
    };
    return graphs_.try_emplace(receiver, manifest, receiver, known).first->second;
  }

  Attacker& attacker_;
  DefenceContext& context_;
  const strict::Probes& honest_probes_ = probes();
  strict::InflationCheck inflation_;
  std::shared_ptr<const Lsa> told_ = std::make_shared<const Lsa>();
  std::map<RouterId, std::shared_ptr<const Lsa>> known_;
  std::map<RouterId, LiveGraph> graphs_;  // By receiver.
  std::map<Prefix, std::map<RouterId, Metric>> long_lies_;
  std::map<RouterId, Time> queried_;  // By destination.
  std::vector<Bytes> history_;
  bool needs_full_update_ = false;
  bool is_flapped_ = false;
  Time next_flap_ = never;
};

}  // namespace

std::unique_ptr<Evasion> evade_strict(const EvasionSetting& setting) {
  return std::make_unique<StrictEvasion>(setting);
}

}  // namespace verip
