#include "defence/strict/inflation.hpp"
#include "defence/strict/participant.hpp"
#include "research/attack/attacker.hpp"

namespace verip {
namespace {

using strict::Adjacency;
using strict::LiveGraph;
using strict::Statement;

// It hears every statement that it can, and works out what each listener knows without the ones
// that the attackers hold back. It excuses long metrics with false accounts.
class StrictEvasion final : public Evasion, strict::Participant {
 public:
  explicit StrictEvasion(const EvasionSetting& setting)
      : Participant(setting.context),
        attacker_(setting.attacker),
        context_(setting.context),
        inflation_(view()) {}

  Verdict judge(const Claim& /*claim*/) override { return Verdict::accept(); }

  bool passes(RouterId listener, const wire::Entry& entry) override {
    LiveGraph& graph = graph_of(listener);
    const std::vector<RouterId> owners = graph.owners(entry.prefix);
    return std::ranges::any_of(
        context_.manifest().links_between(self(), listener),
        [&](LinkId link) { return entry.metric >= graph.least_claim({link, self()}, owners); });
  }

  void on_attack_begun() override {
    view().own_changed();
    next_flap_ = context_.now();
  }

  void on_lie(RouterId listener, const wire::Entry& entry) override {
    if (!attacker_.is_informed()) return;
    if (entry.metric.is_finite() && entry.metric > attacker_.true_metric(entry.prefix)) {
      long_lies_[entry.prefix][listener] = entry.metric;
    } else if (const auto told = long_lies_.find(entry.prefix); told != long_lies_.end()) {
      told->second.erase(listener);
    }
    view().own_changed();
  }

  bool is_on_trial(RouterId sender, const Address& destination) const override {
    const auto router = probes().router_at(destination);
    if (!router) return false;
    const auto prompted = prompted_.find(*router);
    if (prompted != prompted_.end() && context_.now() - prompted->second < 3s) return true;
    const auto statement = view().ledger.statement(sender);
    return statement && std::ranges::any_of(statement->detours, [&](const auto& detour) {
             return detour.first == router && detour.second.router == self();
           });
  }

  // Statements that must each be verified to be found false.
  void flood() override {
    for (const RouterId owner : context_.manifest().routers()) {
      const ByteView real = view().ledger.signed_bytes(owner);
      Bytes forged(real.begin(), real.end());
      if (forged.empty() || !attacker_.is_informed()) continue;
      ++forged[8];  // The highest byte of its number.
      send_to_all(forged);
    }
  }

  Reception on_message(const Message& message) override {
    if (attacker_.uses(Tactic::mute) &&
        message.record.type == record_type(Protocol::strict, strict::Kind::prompt))
      return Reception::taken;
    return Participant::on_message(message);
  }

  void on_timer() override {
    if (story() == LinkStateStrategy::flap && context_.now() >= next_flap_) {
      is_flapped_ = !is_flapped_;
      next_flap_ = context_.now() + context_.jitter().between({}, view().interval());
      view().own_changed();
    }
    Participant::on_timer();
    if (story() == LinkStateStrategy::flap) context_.wake_by(next_flap_);
    if (std::exchange(needs_to_speak_, false) && attacker_.is_informed()) attacker_.speak_now();
  }

 private:
  RouterId self() const { return context_.self(); }
  LinkStateStrategy story() const {
    return attacker_.is_informed() ? attacker_.plan().link_state_strategy
                                   : LinkStateStrategy::honest;
  }
  bool withholds() const {
    return story() == LinkStateStrategy::conceal || story() == LinkStateStrategy::replay ||
           story() == LinkStateStrategy::silent;
  }
  bool relays(RouterId owner) const override {
    return owner == self() ? story() != LinkStateStrategy::silent : !withholds();
  }

  void send_to_all(ByteView statement) {
    for (const RouterId router : view().channel.routers())
      view().ledger.send_signed(router, statement);
  }

  void on_statement(RouterId owner) override {
    Participant::on_statement(owner);
    const auto statement = view().ledger.statement(owner);
    auto& before = known_[owner];
    if (!statement || !before || !statement->has_same_paths(*before)) forget_graphs();
    before = statement;
    const ByteView bytes = view().ledger.signed_bytes(owner);
    if (statement && history_.size() < 1000 &&
        attacker_.plan().link_state_strategy == LinkStateStrategy::replay)
      history_.emplace_back(bytes.begin(), bytes.end());
  }

  void forget_graphs() {
    graphs_.clear();
    needs_to_speak_ = true;
    context_.wake_by(context_.now());
  }

  void on_round() override {
    inflation_.give_accounts();
    if (story() == LinkStateStrategy::replay) {
      for (const Bytes& old : history_) send_to_all(old);
    }
    if (attacker_.uses(Tactic::slander)) view().own_changed();
  }

  void on_prompt(const strict::Prompts::Question& question) override {
    prompted_[question.destination] = context_.now();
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

  // Best is a neighbour that will not contradict it.
  void excuse(const Prefix& prefix, Metric lie, Statement& told) const {
    const std::vector<Adjacency> all = adjacencies();
    auto named = std::ranges::find_if(all, [this](const Adjacency& adjacency) {
      return attacker_.is_accomplice(adjacency.router) ||
             !context_.manifest().router(adjacency.router).public_key;
    });
    if (named == all.end()) named = all.begin();
    if (named == all.end()) return;
    const int cost = context_.manifest().link(named->link).end_of(self())->cost.value();
    told.accounts[prefix] = {*named, Metric(std::max(1, lie.value() - cost))};
  }

  void publish() override {
    Statement told = view().own;
    const std::vector<Adjacency> all = adjacencies();
    if (story() != LinkStateStrategy::honest) {
      told.detached.clear();
      told.silent.clear();
    }
    if (!all.empty() && (story() == LinkStateStrategy::deny || is_flapped_))
      told.detached.insert(all.back().link);
    for (const auto& [prefix, lies] : long_lies_) {
      Metric longest = Metric::connected();
      for (const auto& [listener, lie] : lies) longest = std::max(longest, lie);
      if (!lies.empty()) excuse(prefix, longest, told);
    }
    if (attacker_.uses(Tactic::slander) && !all.empty()) {
      const Adjacency slandered = all[context_.jitter().below(all.size())];
      for (const RouterId router : context_.manifest().routers()) {
        if (attacker_.aims_at(router)) told.detours.insert({router, slandered});
      }
    }
    if (!told.has_same_paths(*told_)) forget_graphs();
    told_ = std::make_shared<const Statement>(told);
    view().ledger.publish(told);
  }

  // What lies behind attackers that withhold has not reached the listener.
  LiveGraph& graph_of(RouterId listener) {
    if (const auto known = graphs_.find(listener); known != graphs_.end()) return known->second;
    const Manifest& manifest = context_.manifest();
    const LiveGraph::Lookup heard = [this](RouterId router) {
      return router == self() ? told_ : view().ledger.statement(router);
    };
    const LiveGraph honest(manifest, listener, [&](RouterId router) {
      return withholds() && attacker_.is_accomplice(router) ? nullptr : heard(router);
    });
    const LiveGraph::Lookup known = [&](RouterId router) {
      const bool is_told = attacker_.is_accomplice(router) && story() != LinkStateStrategy::silent;
      return honest.counts(router) || is_told ? heard(router) : nullptr;
    };
    return graphs_.try_emplace(listener, manifest, listener, known).first->second;
  }

  Attacker& attacker_;
  DefenceContext& context_;
  strict::Inflation inflation_;
  std::shared_ptr<const Statement> told_ = std::make_shared<const Statement>();
  std::map<RouterId, std::shared_ptr<const Statement>> known_;
  std::map<RouterId, LiveGraph> graphs_;  // By listener.
  std::map<Prefix, std::map<RouterId, Metric>> long_lies_;
  std::map<RouterId, Time> prompted_;  // By destination.
  std::vector<Bytes> history_;
  bool needs_to_speak_ = false;
  bool is_flapped_ = false;
  Time next_flap_ = never;
};

}  // namespace

std::unique_ptr<Evasion> evade_strict(const EvasionSetting& setting) {
  return std::make_unique<StrictEvasion>(setting);
}

}  // namespace verip
