#include "defence/published/sead/relay.hpp"
#include "research/attack/attacker.hpp"
#include "research/attack/evasions/leaf_pool.hpp"

namespace verip {
namespace {

// Relays proofs as any router does, but asks every neighbour for its proofs, and sends the best
// forgeries that it can make from them beside its true ones.
class SeadEvasion final : public Evasion, sead::Relay::Client {
 public:
  explicit SeadEvasion(const EvasionSetting& setting)
      : attacker_(setting.attacker),
        context_(setting.context),
        settings_(
            sead::read_settings(context_.name() == "sead" ? Protocol::sead : Protocol::sead_tree,
                                setting.settings, context_.config())),
        deployment_(context_.manifest(), settings_.plain_routers),
        relay_(context_, settings_, *this) {}

  void on_neighbour_found(const Neighbour& neighbour) override { relay_.add(neighbour); }
  void on_neighbour_lost(const Neighbour& neighbour) override { relay_.remove(neighbour); }
  void on_timer() override { relay_.advance(); }

  Reception on_message(const Message& message) override {
    if (message.record.type == record_type(settings_.protocol, sead::Kind::request)) {
      const auto request = sead::decode_proof(message.record.value);
      if (const auto origin = request ? context_.manifest().find(request->origin) : std::nullopt)
        send_forgeries(*origin, {message.sender});
    }
    return relay_.receive(message);
  }

  bool passes(RouterId receiver, const wire::Entry& entry) override {
    const std::vector<RouterId> owners = context_.manifest().ownership().owners(entry.prefix);
    return !owners.empty() &&
           (deployment_.exempts(receiver, context_.self(), entry.metric, owners) ||
            std::ranges::any_of(owners,
                                [&](RouterId owner) { return provable(owner) <= entry.metric; }));
  }

  // The costliest proof to verify: the last sequence number is the furthest along the chain, and
  // metric 1 has the longest path through a tree.
  void flood() override {
    for (const auto& [id, origin] : relay_.origins()) {
      if (!attacker_.aims_at(id) || origin.rounds.empty()) continue;
      const sead::Round& round = origin.rounds.back();
      auto proof = sead::decode_proof(round.record);
      if (!proof) continue;
      proof->number.sequence = crypto::Sequence{round.chains->parameters().sequences - 1};
      proof->metric = Metric::connected();
      if (const auto& trees = round.chains->parameters().trees; trees && trees->hash_trees)
        resize_opening(*proof, round.chains->parameters(), *trees);
      relay_.channel().post_to_all(sead::Kind::proof, encode(*proof));
    }
  }

 private:
  struct ForgeryStock {
    std::map<sead::Number, sead::Proof> forgeries;  // The best for each current number.
    std::map<std::pair<sead::Number, Metric>, LeafPool> pools;
    std::optional<sead::Proof> best_ever;
  };

  wire::NameHash own_name() const { return context_.manifest().name_hash(context_.self()); }

  // A proof of the wrong size would cost the receiver nothing.
  void resize_opening(sead::Proof& proof, const sead::ChainParameters& parameters,
                      const crypto::SkiplistShape& trees) const {
    const crypto::HashTreeShape shape = trees.hash_trees.value_or(crypto::HashTreeShape{});
    const crypto::Sequence sequence = proof.number.sequence;
    const auto leaves =
        crypto::leaves_of(shape, parameters.router_index.number_of(own_name(), sequence), sequence);
    proof.values.resize(leaves.size() + crypto::completing_nodes(shape.height, leaves).size() +
                        (trees.levels.size() - 1) * trees.signatures.branches() +
                        std::bit_width(parameters.sequences - 1));
  }

  Metric needed(RouterId /*neighbour*/, RouterId /*origin*/) const override { return Metric(15); }

  void on_proof(RouterId sender, RouterId origin, const sead::Proof& proof,
                const sead::Authenticator& authenticator) override {
    const std::vector<sead::Round>& rounds = relay_.origins().at(origin).rounds;
    ForgeryStock& stock = stock_[origin];
    std::erase_if(stock.forgeries,
                  [&](const auto& entry) { return entry.first < rounds[0].number; });
    std::erase_if(stock.pools,
                  [&](const auto& entry) { return entry.first.first < rounds[0].number; });
    const sead::Chains& chains =
        *std::ranges::find(rounds, proof.number, &sead::Round::number)->chains;

    // Without trees a proof does not name its sender, so the attacker can repeat it as its own.
    keep(stock, settings_.has_trees()
                    ? stock.pools[{proof.number, proof.metric}].add(
                          chains, proof, context_.manifest().name_hash(sender), own_name())
                    : proof);
    for (const sead::Round& round : rounds) {
      if (attacker_.plan().kind->tactic != Tactic::rushing || round.number >= proof.number ||
          round.chains.get() != &chains)
        continue;
      if (auto values =
              chains.prove(authenticator, round.number.sequence, Metric::connected(), own_name()))
        keep(stock,
             sead::Proof{proof.origin, round.number, Metric::connected(), std::move(*values)});
    }
    remember_for_replay(stock, chains, proof, authenticator);
    send_forgeries(origin, relay_.channel().routers());

    const Metric now_provable = provable(origin);
    if (std::exchange(last_provable_[origin], now_provable) != now_provable && forges(origin))
      attacker_.send_full_update();
  }

  static void keep(ForgeryStock& stock, const std::optional<sead::Proof>& forgery) {
    if (!forgery) return;
    sead::Proof& best = stock.forgeries[forgery->number];
    if (forgery->metric < best.metric) best = *forgery;
  }

  void remember_for_replay(ForgeryStock& stock, const sead::Chains& chains, sead::Proof proof,
                           const sead::Authenticator& authenticator) const {
    if (attacker_.plan().kind->tactic != Tactic::replay) return;
    if (settings_.has_trees()) proof.metric = proof.metric + Metric(1);
    auto values = chains.prove(authenticator, proof.number.sequence, proof.metric, own_name());
    if (!values || !proof.metric.is_finite() ||
        (stock.best_ever && stock.best_ever->metric < proof.metric))
      return;
    proof.values = std::move(*values);
    stock.best_ever = std::move(proof);
  }

  bool forges(RouterId origin) const {
    return attacker_.aims_at(origin) && !attacker_.plan().naive;
  }

  // Forgeries leave ahead of the relay's true proofs, which wait to be batched.
  void send_forgeries(RouterId origin, const std::vector<RouterId>& receivers) {
    if (!attacker_.aims_at(origin)) return;
    const ForgeryStock& stock = stock_[origin];
    for (const RouterId receiver : receivers) {
      if (stock.best_ever)
        relay_.channel().post(receiver, sead::Kind::proof, encode(*stock.best_ever));
      if (!forges(origin) && !attacker_.uses(Tactic::rushing)) continue;
      for (const auto& [number, forgery] : stock.forgeries)
        relay_.channel().post(receiver, sead::Kind::proof, encode(forgery));
    }
  }

  Metric provable(RouterId origin) {
    const auto known = relay_.origins().find(origin);
    if (known == relay_.origins().end()) return Metric::infinity();
    const auto& forgeries = stock_[origin].forgeries;
    std::vector<Metric> by_round;
    for (const sead::Round& round : known->second.rounds) {
      const auto forgery = forgeries.find(round.number);
      by_round.push_back(forgery == forgeries.end()
                             ? round.metric
                             : std::min(round.metric, forgery->second.metric));
    }
    return sead::lasting_metric(by_round, settings_.hold_for);
  }

  Attacker& attacker_;
  DefenceContext& context_;
  sead::Settings settings_;
  PartialDeployment deployment_;
  sead::Relay relay_;
  std::map<RouterId, ForgeryStock> stock_;
  std::map<RouterId, Metric> last_provable_;
};

}  // namespace

std::unique_ptr<Evasion> evade_sead(const EvasionSetting& setting) {
  return std::make_unique<SeadEvasion>(setting);
}

}  // namespace verip
