#include "defence/published/auxiliary/auxiliary.hpp"

#include "research/attack/evasions/impostor.hpp"

namespace verip {
namespace {

// It names whichever neighbour's table suits its claim, shows the last table of a neighbour that
// has gone while that is fresh, and signs for an accomplice whatever that needs.
class AuxiliaryEvasion final : public Impostor<auxiliary::Auxiliary> {
 public:
  using Impostor::Impostor;

 private:
  bool process_attributes(RouterId neighbour, const RouteAttributes& notes) override {
    const bool makes_sense = Auxiliary::process_attributes(neighbour, notes);
    for (const auxiliary::SignedTable* table : Auxiliary::auxiliary_tables()) {
      if (table->table.owner == manifest().name_hash(neighbour))
        kept_.insert_or_assign(neighbour, *table);
    }
    return makes_sense;
  }

  Reception process_message(const Message& message) override {
    const bool is_request = raw(message.record.type) == (raw(Protocol::auxiliary) << 8 | 1);
    return is_request && attacker().uses(Tactic::mute) ? Reception::taken
                                                       : Auxiliary::process_message(message);
  }

  std::vector<const auxiliary::SignedTable*> auxiliary_tables() const override {
    if (!attacker().is_informed()) return Auxiliary::auxiliary_tables();
    std::vector<const auxiliary::SignedTable*> tables;
    for (const auto& [neighbour, one] : kept_) {
      if (one.table.is_fresh(context().wall_time(), settings().freshness)) tables.push_back(&one);
    }
    return tables;
  }

  // Neighbours that believe a shorter metric come to agree with it before it has settled.
  std::optional<wire::NameHash> next_hop_for(RouterId destination, Metric metric) const {
    std::vector<const auxiliary::Table*> tables;
    for (const auxiliary::SignedTable* one : auxiliary_tables()) tables.push_back(&one->table);
    for (const auxiliary::Table* table : tables) {
      const auxiliary::Measurement claim{metric, false, settings().threshold, false};
      if (verify(claim, auxiliary_nodes(self(), tables, destination, table->owner)) ==
          auxiliary::Judgement::true_claim)
        return table->owner;
    }
    return std::nullopt;
  }

  bool can_show(RouterId /*listener*/, RouterId destination, Metric metric) override {
    return next_hop_for(destination, metric).has_value();
  }

  auxiliary::Rows rows_for(RouterId reader, bool as_witness) override {
    auxiliary::Rows rows = Auxiliary::rows_for(reader, as_witness);
    for (const RouterId router : manifest().routers()) {
      const wire::NameHash key = manifest().name_hash(router);
      if (as_witness && attacker().uses(Tactic::slander) && rows.contains(key)) {
        rows[key].metric = std::min(rows[key].metric + Metric(4), Metric(15));
      } else if (attacker().is_informed() && attacker().is_accomplice(reader) &&
                 attacker().aims_at(router)) {
        rows[key].metric = Metric(2);
      } else if (const auto lie = shown_to(reader, router)) {
        const auto next_hop = attacker().is_informed() ? next_hop_for(router, *lie) : std::nullopt;
        rows[key] = {*lie, next_hop.value_or(attacker().uses(Tactic::false_predecessor)
                                                 ? key
                                                 : rows[key].next_hop)};
      }
    }
    return rows;
  }

  std::map<RouterId, auxiliary::SignedTable> kept_;
};

}  // namespace

std::unique_ptr<Evasion> evade_auxiliary(const EvasionSetting& setting) {
  return std::make_unique<AuxiliaryEvasion>(setting);
}

}  // namespace verip
