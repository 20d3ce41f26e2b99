#include "defence/shared/suspects.hpp"

#include "base/format.hpp"
#include "manifest/distances.hpp"

namespace verip {

std::vector<std::string> possible_origins(const DefenceContext& context, const Claim& claim) {
  if (!context.config().manifest || !claim.neighbour.router ||
      claim.entry.metric == Metric::connected()) {
    return {context.links().name_of(claim.neighbour)};
  }
  const auto behind =
      Distances::avoiding(context.manifest(), *claim.neighbour.router, context.self());
  return context.manifest().names(behind.within(claim.entry.metric));
}

Verdict refuse_unlisted_neighbour(const Neighbour& neighbour) {
  return Verdict::refuse_and_alert(fmt::format("the manifest has no router at {} on {}",
                                               neighbour.address, neighbour.rip_interface->subnet),
                                   {neighbour.address.to_string()});
}

Verdict refuse_unowned_prefix(const DefenceContext& context, const Claim& claim) {
  return Verdict::refuse_and_alert("no router in the manifest may originate it",
                                   possible_origins(context, claim));
}

}  // namespace verip
