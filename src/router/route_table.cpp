#include "router/route_table.hpp"

#include <cassert>

namespace verip {
namespace {

// Without the empty asm, GCC concludes that the callers have no effect, and removes them.
void start_loading(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");
}

}  // namespace

const Route* RouteTable::longest_match(const Address& address) const {
  for (unsigned length = address_bits(address.family()) + 1; length-- > 0;) {
    if (!lengths_[length]) continue;
    const RouteId id = find(Prefix(address, length));
    if (id != no_route && (*this)[id].is_live()) return &(*this)[id];
  }
  return nullptr;
}

void RouteTable::prefetch(std::span<const wire::Entry> entries, OfferId previous,
                          NeighbourId from) const {
  constexpr std::size_t routes_that_stay_cached = 512;
  if (routes_.size() <= routes_that_stay_cached) return;
  const auto first = std::ranges::find_if(entries, &Metric::is_finite, &wire::Entry::metric);
  prefetch_by_prefix(
      entries, first == entries.end() || offer_after(previous, from, first->prefix) != no_offer);
}

// A lookup is a chain of cache misses. Taking one step of every chain in turn lets them overlap.
void RouteTable::prefetch_by_prefix(std::span<const wire::Entry> entries,
                                    bool withdrawals_only) const {
  constexpr int offers_ahead = 4;
  std::array<std::uint32_t, 32> storage{};
  std::size_t count = 0;
  for (const wire::Entry& entry : entries.first(std::min(storage.size(), entries.size()))) {
    if (withdrawals_only && entry.metric.is_finite()) continue;
    storage[count] = static_cast<std::uint32_t>(home_of(entry.prefix));
    start_loading(&index_[storage[count++]]);
  }
  const auto steps = std::span(storage).first(count);
  for (std::uint32_t& step : steps) {
    step = raw(index_[step]);
    if (step >= routes_.size()) continue;
    start_loading(&routes_[step]);
    start_loading(&routes_[step].state);
  }
  if (withdrawals_only) return;
  // An offer may straddle two cache lines.
  const auto load_offer = [this](OfferId id) {
    if (id != no_offer) {
      start_loading(&(*this)[id]);
      start_loading(&(*this)[id].flushed);
    }
    return raw(id);
  };
  for (std::uint32_t& step : steps) {
    if (step < routes_.size()) step = load_offer(routes_[step].first_offer);
  }
  for (int offer = 1; offer < offers_ahead; ++offer) {
    for (std::uint32_t& step : steps) {
      if (step < offers_.size()) step = load_offer(offers_[step].next);
    }
  }
}

RouteId RouteTable::insert(const Prefix& prefix) {
  lengths_.set(prefix.length());
  if (2 * (size() + 1) > index_.size()) grow_index();
  auto id = id_at<RouteId>(routes_.size());
  if (vacant_routes_.empty()) {
    routes_.emplace_back();
  } else {
    id = vacant_routes_.back();
    vacant_routes_.pop_back();
  }
  (*this)[id] = {.prefix = prefix, .state = Route::State::hidden};
  index_[bucket_of(prefix)] = id;
  return id;
}

void RouteTable::grow_index() {
  index_.assign(2 * index_.size(), no_route);
  for (std::size_t slot = 0; slot < routes_.size(); ++slot) {
    if (routes_[slot].state == Route::State::vacant) continue;
    std::size_t bucket = home_of(routes_[slot].prefix);
    while (index_[bucket] != no_route) bucket = (bucket + 1) & (index_.size() - 1);
    index_[bucket] = id_at<RouteId>(slot);
  }
}

void RouteTable::erase(RouteId id) {
  assert((*this)[id].state != Route::State::vacant && (*this)[id].first_offer == no_offer);
  // Backward-shift deletion: no later entry of the same run may be cut off from its home bucket.
  const std::size_t mask = index_.size() - 1;
  std::size_t gap = bucket_of((*this)[id].prefix);
  for (std::size_t next = (gap + 1) & mask; index_[next] != no_route; next = (next + 1) & mask) {
    const std::size_t displacement = (next - home_of((*this)[index_[next]].prefix)) & mask;
    if (displacement >= ((next - gap) & mask)) {
      index_[gap] = index_[next];
      gap = next;
    }
  }
  index_[gap] = no_route;
  (*this)[id] = {};
  vacant_routes_.push_back(id);
}

OfferId RouteTable::add_offer(RouteId route, NeighbourId from) {
  OfferId id = vacant_offers_;
  if (id == no_offer) {
    id = id_at<OfferId>(offers_.size());
    offers_.emplace_back();
  } else {
    vacant_offers_ = (*this)[id].next;
  }
  (*this)[id] = {.next = (*this)[route].first_offer, .route = route, .from = from};
  (*this)[route].offered_by |= bit_of(from);
  (*this)[route].first_offer = id;
  ++offer_count_;
  return id;
}

void RouteTable::remove_offer(RouteId route, OfferId id) {
  assert((*this)[id].route == route && (*this)[id].from != from_nobody);
  OfferId* link = &(*this)[route].first_offer;
  while (*link != id) link = &(*this)[*link].next;
  *link = (*this)[id].next;
  release_gateway((*this)[id].gateway);
  (*this)[route].offered_by = 0;
  for_each_offer(route,
                 [&](OfferId left) { (*this)[route].offered_by |= bit_of((*this)[left].from); });
  (*this)[id].from = from_nobody;
  (*this)[id].next = vacant_offers_;
  vacant_offers_ = id;
  --offer_count_;
}

void RouteTable::set_gateway(Offer& offer, const Address& address) {
  // Acquire first: an unchanged address then keeps its id, and a changed one never does.
  release_gateway(std::exchange(offer.gateway, acquire_gateway(address)));
}

GatewayId RouteTable::acquire_gateway(const Address& address) {
  if (address.is_unspecified()) return via_sender;
  auto known = gateway_ids_.find(address);
  if (known == gateway_ids_.end()) {
    if (vacant_gateways_.empty()) {
      if (gateways_.size() > UINT16_MAX) return via_sender;
      vacant_gateways_.push_back(id_at<GatewayId>(gateways_.size()));
      gateways_.emplace_back();
    }
    known = gateway_ids_.emplace(address, vacant_gateways_.back()).first;
    vacant_gateways_.pop_back();
    gateways_[raw(known->second)].address = address;
  }
  ++gateways_[raw(known->second)].users;
  return known->second;
}

void RouteTable::release_gateway(GatewayId id) {
  if (id == via_sender || --gateways_[raw(id)].users > 0) return;
  gateway_ids_.erase(gateway(id));
  vacant_gateways_.push_back(id);
}

}  // namespace verip
