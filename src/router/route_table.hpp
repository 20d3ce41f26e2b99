// The routing table: one Route for each prefix, with a list of Offers, one for each neighbour that
// advertises the prefix. It only stores; Decision and Selection decide.
//
// Routes and offers live in flat arrays and refer to each other by index, with a hash index by
// prefix. A refresh touches one route and one offer and allocates nothing. A route with one offer
// takes about 80 bytes.
#pragma once

#include <bitset>

#include "router/links.hpp"

namespace verip {

enum class RouteId : std::uint32_t {};

// A next hop other than the sender. They are few, so offers hold a number instead of an address.
enum class GatewayId : std::uint16_t {};

inline constexpr RouteId no_route{UINT32_MAX};
inline constexpr GatewayId via_sender{0};
inline constexpr RipInterfaceId no_interface{UINT16_MAX};
inline constexpr RipInterfaceId several_interfaces{UINT16_MAX - 1};

// The router's own routes are stored as offers from these pseudo-neighbours. The lowest id wins,
// and all but the backups win over a learned route.
inline constexpr std::size_t kernel_protocols = 256;
inline constexpr NeighbourId from_connected{max_neighbours};
inline constexpr NeighbourId from_configuration{max_neighbours + 1};
constexpr NeighbourId from_kernel(std::uint8_t protocol) {
  return id_at<NeighbourId>(raw(from_configuration) + 1 + protocol);
}
inline constexpr NeighbourId from_summary{raw(from_kernel(0)) + kernel_protocols};  // It discards.
constexpr NeighbourId from_backup(std::uint8_t protocol) {
  return id_at<NeighbourId>(raw(from_summary) + 1 + protocol);
}
inline constexpr NeighbourId from_nobody{UINT16_MAX};

constexpr bool is_neighbour(NeighbourId source) { return raw(source) < max_neighbours; }
constexpr bool is_backup(NeighbourId source) {
  return source >= from_backup(0) && source != from_nobody;
}
constexpr bool is_redistributed(NeighbourId source) {
  return (source >= from_kernel(0) && source < from_summary) || is_backup(source);
}

constexpr RouteSource source_of(NeighbourId from) {
  if (is_neighbour(from)) return RouteSource::rip;
  if (from == from_connected) return RouteSource::connected;
  if (!is_redistributed(from)) return RouteSource::originated;
  return id_at<RouteSource>(raw(from) - raw(is_backup(from) ? from_backup(0) : from_kernel(0)));
}

// A Time in 32 bits, rounded up to an eighth of a second so that nothing expires early.
class CompactTime {
 public:
  CompactTime() = default;
  explicit CompactTime(Time time) : ticks_(static_cast<std::uint32_t>(ticks_in(time))) {}

  // Correct even if the counter has wrapped, for ages up to 17 years.
  Time time(Time now) const {
    const std::uint32_t age = CompactTime(now).ticks_ - ticks_;
    return Time(tick * (ticks_in(now) - age));
  }

 private:
  static constexpr Duration tick = 125ms;
  static std::int64_t ticks_in(Time time) { return (time.time_since_epoch() + tick - 1us) / tick; }

  std::uint32_t ticks_ = 0;
};

// One neighbour's latest entry for one prefix.
struct Offer {
  enum class State : std::uint8_t {
    accepted,
    deferred,  // To be judged before it is used.
    filtered,  // See Decision::filtered_route(). The fields here hold what may still be used.
  };

  OfferId next = no_offer;       // The same route's next offer.
  OfferId successor = no_offer;  // A hint for offer_after().
  RouteId route = no_route;
  CompactTime heard;
  NeighbourId from{};
  GatewayId gateway = via_sender;
  wire::RouteTag tag{};
  Metric metric;  // As advertised. 16 if the offer must not be used.
  Metric total;   // After the import policy and the link's cost.
  State state = State::accepted;
  bool in_use = false;
  bool flushed = false;  // On a demand circuit, only such an offer ages (RFC 2091 §6.1).
};

struct Route {
  enum class State : std::uint8_t {
    vacant,
    hidden,  // It has only offers that cannot be used, and is not advertised.
    live,
    withdrawn,  // Advertised at 16 until the garbage timer ends.
  };

  Prefix prefix;
  OfferId first_offer = no_offer;
  CompactTime timer_start;  // When it was withdrawn; if live, at most the chosen offer's `heard`.
  std::uint16_t offered_by = 0;  // Bit (id % 16) for each offer's source, to cut searches short.
  // The chosen offer, copied here so that sending an update reads nothing else.
  NeighbourId from = from_nobody;
  RipInterfaceId learned_on = no_interface;
  wire::RouteTag tag{};
  Metric metric;
  State state = State::vacant;
  bool next_hops_changed = false;  // Since the host was last told.
  bool is_held_down = false;       // See HoldDowns.

  bool is_live() const { return state == State::live; }
  bool is_learned() const { return is_live() && is_neighbour(from); }
  // Whether the host has been given it.
  bool is_installed() const { return is_live() && (is_neighbour(from) || from == from_summary); }
  bool is_advertised() const { return state == State::live || state == State::withdrawn; }
};

class RouteTable {
 public:
  explicit RouteTable(std::uint64_t hash_seed) : hash_seed_(hash_seed), index_(16, no_route) {}

  // Ids are below slot_count(). Inserting invalidates references, but not ids.
  std::size_t slot_count() const { return routes_.size(); }
  std::size_t size() const { return routes_.size() - vacant_routes_.size(); }
  std::size_t offer_count() const { return offer_count_; }
  Route& operator[](RouteId id) { return routes_[raw(id)]; }
  const Route& operator[](RouteId id) const { return routes_[raw(id)]; }
  Offer& operator[](OfferId id) { return offers_[raw(id)]; }
  const Offer& operator[](OfferId id) const { return offers_[raw(id)]; }

  RouteId find(const Prefix& prefix) const { return index_[bucket_of(prefix)]; }
  // A shortcut past the hash lookup, since neighbours repeat their tables in the same order: the
  // offer that followed `previous` last time, if it is still that neighbour's for this prefix.
  OfferId offer_after(OfferId previous, NeighbourId from, const Prefix& prefix) const {
    const OfferId id = previous == no_offer ? no_offer : (*this)[previous].successor;
    const bool fits =
        id != no_offer && (*this)[id].from == from && (*this)[(*this)[id].route].prefix == prefix;
    return fits ? id : no_offer;
  }
  // Starts loading into the CPU cache what processing these entries will read.
  void prefetch(std::span<const wire::Entry> entries, OfferId previous, NeighbourId from) const;
  // The live route with the longest prefix that holds the address, or null.
  const Route* longest_match(const Address& address) const;
  RouteId insert(const Prefix& prefix);
  void erase(RouteId id);

  OfferId find_offer(RouteId route, NeighbourId from) const {
    if (((*this)[route].offered_by & bit_of(from)) == 0) return no_offer;
    OfferId id = (*this)[route].first_offer;
    while (id != no_offer && (*this)[id].from != from) id = (*this)[id].next;
    return id;
  }
  OfferId add_offer(RouteId route, NeighbourId from);
  void remove_offer(RouteId route, OfferId id);

  // `visit` may remove the offer that it is given.
  template <typename Visit>
  void for_each_offer(RouteId route, const Visit& visit) const {
    for (OfferId id = (*this)[route].first_offer; id != no_offer;) {
      const OfferId next = (*this)[id].next;
      visit(id);
      id = next;
    }
  }

  // An unspecified address means the sender, which is also used when all GatewayIds are taken.
  void set_gateway(Offer& offer, const Address& address);
  const Address& gateway(GatewayId id) const { return gateways_[raw(id)].address; }

 private:
  struct Gateway {
    Address address;
    std::size_t users = 0;
  };

  static std::uint16_t bit_of(NeighbourId source) {
    return static_cast<std::uint16_t>(1U << raw(source) % 16);
  }
  void prefetch_by_prefix(std::span<const wire::Entry> entries, bool withdrawals_only) const;
  // The bucket that holds the prefix, or the empty one where it would go.
  std::size_t bucket_of(const Prefix& prefix) const {
    std::size_t bucket = home_of(prefix);
    while (index_[bucket] != no_route && (*this)[index_[bucket]].prefix != prefix) {
      bucket = (bucket + 1) & (index_.size() - 1);
    }
    return bucket;
  }
  std::size_t home_of(const Prefix& prefix) const {
    return prefix.hash(hash_seed_) & (index_.size() - 1);
  }
  void grow_index();
  GatewayId acquire_gateway(const Address& address);
  void release_gateway(GatewayId id);

  std::uint64_t hash_seed_;
  std::bitset<129> lengths_;    // Every prefix length ever inserted, for longest_match().
  std::vector<RouteId> index_;  // Open addressing, at most half full.
  std::vector<Route> routes_;
  std::vector<RouteId> vacant_routes_;
  std::vector<Offer> offers_;
  OfferId vacant_offers_ = no_offer;  // A list through Offer::next.
  std::size_t offer_count_ = 0;

  std::vector<Gateway> gateways_{1};
  std::vector<GatewayId> vacant_gateways_;
  std::map<Address, GatewayId> gateway_ids_;
};

}  // namespace verip
