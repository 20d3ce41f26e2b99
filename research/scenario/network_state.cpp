#include "research/scenario/network_state.hpp"

#include <algorithm>
#include <cassert>

namespace verip {
namespace {

int apply_change(int& count, NetworkState::Change change) {
  count += change == NetworkState::Change::begins ? 1 : -1;
  assert(count >= 0);
  return count;
}

}  // namespace

NetworkState::NetworkState(const Manifest& wiring)
    : wiring_(wiring), outages_(wiring.link_count()), hangs_(wiring.routers().size()) {}

NetworkState NetworkState::lasting(const Manifest& wiring, const Scenario& scenario) {
  NetworkState state(wiring);
  for (const LinkFailure& failure : scenario.failures) {
    if (failure.until) continue;
    for (const LinkId link : wiring.links_between(failure.a, failure.b))
      state.change_failure(failure, link, Change::begins);
  }
  for (const Hang& hang : scenario.hangs) {
    if (!hang.until) state.change_hang(hang.router, Change::begins);
  }
  return state;
}

void NetworkState::change_outage(LinkId link, Change change) {
  apply_change(outages_[raw(link)], change);
}

void NetworkState::change_failure(const LinkFailure& failure, LinkId link, Change change) {
  if (failure.kind == LinkFailure::Kind::carrier) {
    change_outage(link, change);
    return;
  }
  for (const LinkEnd& end : wiring_.link(link).ends) {
    if (failure.kind == LinkFailure::Kind::one_way && end.router != failure.b) continue;
    if (apply_change(mutes_[{end.router, link}], change) == 0) mutes_.erase({end.router, link});
  }
}

void NetworkState::change_hang(RouterId router, Change change) {
  apply_change(hangs_[raw(router)], change);
}

std::size_t NetworkState::working_ends(LinkId link) const {
  return std::ranges::count_if(wiring_.link(link).ends,
                               [&](const LinkEnd& end) { return can_send(end.router, link); });
}

PathFilter NetworkState::live_paths() const {
  PathFilter filter{.link = [this](LinkId link) { return has_carrier(link); }};
  if (mutes_.empty() && std::ranges::all_of(hangs_, [](int count) { return count == 0; }))
    return filter;
  filter.step = [this](RouterId from, LinkId link, RouterId to) {
    return !is_muted(from, link) && !is_muted(to, link);
  };
  return filter;
}

}  // namespace verip
