#include "fuzz/invariants.hpp"

#include "fuzz/targets.hpp"

namespace verip {

void check_invariants(const Router& router) {
  const RouteTable& table = router.table();
  std::map<NeighbourId, std::size_t> offers;
  for (std::size_t slot = 0; slot < table.slot_count(); ++slot) {
    const auto id = id_at<RouteId>(slot);
    std::size_t in_use = 0;
    table.for_each_offer(id, [&](OfferId offer_id) {
      const Offer& offer = table[offer_id];
      if (!is_neighbour(offer.from)) return;
      ++offers[offer.from];
      if (offer.in_use) ++in_use;
      require(!offer.in_use || offer.total.is_finite(), "no refused offer is in use");
    });
    require(table[id].is_learned() == (in_use > 0), "just the learned routes use an offer");
    require(in_use <= router.config().max_paths, "no more offers are in use than ecmp allows");
  }
  for (const Neighbour* neighbour : router.links().neighbours().all()) {
    require(neighbour->offers == offers[neighbour->id], "a neighbour's offers are counted");
    require(neighbour->held + neighbour->refused <= neighbour->offers,
            "only what is offered is held or refused");
  }
}

}  // namespace verip
