#include "defence/shared/alert_limiter.hpp"

namespace verip {

void AlertLimiter::report(RouterId neighbour, RouterId subject, Metric claim, std::string evidence,
                          const std::vector<RouterId>& suspects) {
  Time& quiet_until = quiet_until_[neighbour];
  const Neighbour* heard = context_.links().neighbour_that_is(neighbour);
  if (!heard || context_.now() < quiet_until) return;
  quiet_until = context_.now() + context_.config().timers.timeout;
  const std::vector<Address>& addresses = context_.manifest().router(subject).addresses;
  const auto own = std::ranges::find(addresses, heard->address.family(), &Address::family);
  context_.alert(heard->address, own == addresses.end() ? Prefix() : Prefix::host(*own), claim,
                 std::move(evidence), context_.manifest().names(suspects));
}

}  // namespace verip
