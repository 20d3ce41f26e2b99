#include "defence/published/symmetric/hop_queries.hpp"

#include "defence/shared/records.hpp"

namespace verip::symmetric {
namespace {

enum class Kind : std::uint8_t { hop_query = 1, hop_report };

constexpr int reports_needed = 3;

}  // namespace

HopQueries::HopQueries(DefenceContext& context, int reach, OnMismatch on_mismatch)
    : context_(context),
      reach_(reach),
      on_mismatch_(std::move(on_mismatch)),
      next_round_(context.now() + context.config().timers.update) {}

void HopQueries::send_queries() {
  std::map<RouterId, Query> before = std::exchange(queries_, {});
  for (const RouterId router : context_.manifest().routers()) {
    const KnownRoute route = route_to_router(context_, router);
    const int hops = route.metric.value() - 1;
    if (!route.neighbour || !route.neighbour->router || hops < 2 || hops > reach_ ||
        !context_.manifest().router(router).public_key)
      continue;
    const Query& last = before[router];
    const bool is_same_route = last.is_reported && last.neighbour == route.neighbour->router &&
                               last.metric == route.metric;
    const Query& query = queries_[router] = {context_.nonce(), *route.neighbour->router,
                                             route.metric, is_same_route ? last.reports : 0};
    context_.side_channel().send_routed(
        router, {record_type(Protocol::symmetric, Kind::hop_query),
                 ByteWriter().u64(query.nonce).u8(static_cast<std::uint8_t>(hops)).view()});
  }
}

Reception HopQueries::receive(const Message& message) {
  const bool is_query = message.record.type == record_type(Protocol::symmetric, Kind::hop_query);
  if (!is_query && message.record.type != record_type(Protocol::symmetric, Kind::hop_report))
    return Reception::not_mine;
  ByteReader reader(message.record.value);
  const std::uint64_t nonce = reader.u64();
  const int hops = reader.u8();
  if (!reader.finished()) return Reception::malformed;

  if (const int taken = Datagram().ttl - message.ttl + 1; is_query && taken > hops) {
    context_.side_channel().send_routed(
        message.sender, {record_type(Protocol::symmetric, Kind::hop_report),
                         ByteWriter().u64(nonce).u8(static_cast<std::uint8_t>(taken)).view()});
  }
  const auto found = queries_.find(message.sender);
  if (is_query || found == queries_.end() || found->second.nonce != nonce) return Reception::taken;
  Query& query = found->second;
  if (!std::exchange(query.is_reported, true) && ++query.reports >= reports_needed)
    on_mismatch_(query.neighbour, message.sender, hops);
  return Reception::taken;
}

void HopQueries::advance() {
  if (reach_ == 0) return;
  if (context_.now() >= next_round_) {
    next_round_ = context_.now() + context_.config().timers.update;
    send_queries();
  }
  context_.wake_by(next_round_);
}

}  // namespace verip::symmetric
