#include "defence/published/auxiliary/auxiliary.hpp"

#include "research/attack/evasions/attribute_evasion.hpp"

namespace verip {
namespace {

// Names as next hop whichever neighbour's table fits the lie, keeps showing a lost neighbour's last
// table until that expires, and signs whatever table an accomplice needs.
class AuxiliaryEvasion final : public AttributeEvasion<auxiliary::Auxiliary> {
 public:
  using AttributeEvasion::AttributeEvasion;

 private:
  bool process_attributes(RouterId neighbour, const RouteAttributes& attributes) override {
    const bool is_well_formed = Auxiliary::process_attributes(neighbour, attributes);
    for (const auxiliary::SignedTable* table : Auxiliary::auxiliary_tables()) {
      if (table->table.owner == manifest().name_hash(neighbour))
        kept_.insert_or_assign(neighbour, *table);
    }
    return is_well_formed;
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

  // The first neighbour that, named as next hop, makes this metric verify. A neighbour that
  // believes a shorter metric soon has a table that agrees with it.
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

  bool can_prove(RouterId /*receiver*/, RouterId destination, Metric metric) override {
    return next_hop_for(destination, metric).has_value();
  }

  auxiliary::Rows rows_for(RouterId reader, bool as_auxiliary) override {
    auxiliary::Rows rows = Auxiliary::rows_for(reader, as_auxiliary);
    for (const RouterId router : manifest().routers()) {
      const wire::NameHash key = manifest().name_hash(router);
      if (as_auxiliary && attacker().uses(Tactic::slander) && rows.contains(key)) {
        rows[key].metric = std::min(rows[key].metric + Metric(4), Metric(15));
      } else if (attacker().is_informed() && attacker().is_accomplice(reader) &&
                 attacker().aims_at(router)) {
        rows[key].metric = Metric(2);
      } else if (const auto lie = false_metric_for(reader, router)) {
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
