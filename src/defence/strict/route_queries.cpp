#include "defence/strict/route_queries.hpp"

namespace verip::strict {

void RouteQueries::post(RouterId to, Kind kind, const Query& query) {
  ByteWriter writer;
  write_router(writer, state_.context.manifest(), query.destination);
  state_.channel.post(
      to, kind, writer.u8(query.family == Family::ipv4 ? 4 : 6).u8(query.metric.value()).view());
}

void RouteQueries::ask(const ProbePath& path) {
  post(path.via.router, Kind::route_query, {path.destination, path.family});
}

std::optional<RouteQueries::Query> RouteQueries::read(ByteView record) const {
  ByteReader reader(record);
  const auto destination = read_router(reader, state_.context.manifest());
  const Family family = reader.u8() == 4 ? Family::ipv4 : Family::ipv6;
  const Metric metric = read_metric(reader);
  if (!reader.finished() || !destination) return std::nullopt;
  return Query{*destination, family, metric};
}

void RouteQueries::reply(RouterId asker, const Query& query) {
  const auto prefix =
      destination_prefix(state_.context.manifest(), {{}, query.destination, query.family});
  const auto route = prefix ? state_.context.route(*prefix) : std::nullopt;
  const bool has_route = route && (!route->neighbour || route->neighbour->router != asker);
  post(asker, Kind::route_reply,
       {query.destination, query.family, has_route ? route->metric : Metric::infinity()});
}

void RouteQueries::correct(const Neighbour& neighbour, const Prefix& prefix, Metric metric) {
  corrections_[{neighbour.id, prefix}] = metric;
  state_.context.reconsider(neighbour.id, prefix);
}

std::optional<Metric> RouteQueries::correction(const Claim& claim) {
  const auto found = corrections_.find({claim.neighbour.id, claim.entry.prefix});
  if (found == corrections_.end()) return std::nullopt;
  if (!claim.just_heard) return found->second;
  corrections_.erase(found);
  return std::nullopt;
}

void RouteQueries::forget(const Neighbour& neighbour) {
  std::erase_if(corrections_, [&](const auto& entry) { return entry.first.first == neighbour.id; });
}

}  // namespace verip::strict
