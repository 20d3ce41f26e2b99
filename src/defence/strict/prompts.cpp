#include "defence/strict/prompts.hpp"

namespace verip::strict {

void Prompts::post(RouterId to, Kind kind, const Question& question) {
  ByteWriter writer;
  write_router(writer, view_.context.manifest(), question.destination);
  view_.channel.post(
      to, kind,
      writer.u8(question.family == Family::ipv4 ? 4 : 6).u8(question.metric.value()).view());
}

void Prompts::ask(const Way& way) {
  post(way.via.router, Kind::prompt, {way.destination, way.family});
}

std::optional<Prompts::Question> Prompts::read(ByteView record) const {
  ByteReader reader(record);
  const auto destination = read_router(reader, view_.context.manifest());
  const Family family = reader.u8() == 4 ? Family::ipv4 : Family::ipv6;
  const Metric metric = read_metric(reader);
  if (!reader.finished() || !destination) return std::nullopt;
  return Question{*destination, family, metric};
}

void Prompts::reply(RouterId asker, const Question& question) {
  const auto prefix =
      prefix_at_end(view_.context.manifest(), {{}, question.destination, question.family});
  const auto route = prefix ? view_.context.route(*prefix) : std::nullopt;
  const bool has_route = route && (!route->neighbour || route->neighbour->router != asker);
  post(asker, Kind::reply,
       {question.destination, question.family, has_route ? route->metric : Metric::infinity()});
}

void Prompts::correct(const Neighbour& neighbour, const Prefix& prefix, Metric metric) {
  corrections_[{neighbour.id, prefix}] = metric;
  view_.context.reconsider(neighbour.id, prefix);
}

std::optional<Metric> Prompts::correction(const Claim& claim) {
  const auto found = corrections_.find({claim.neighbour.id, claim.entry.prefix});
  if (found == corrections_.end()) return std::nullopt;
  if (!claim.just_heard) return found->second;
  corrections_.erase(found);
  return std::nullopt;
}

void Prompts::forget(const Neighbour& neighbour) {
  std::erase_if(corrections_, [&](const auto& entry) { return entry.first.first == neighbour.id; });
}

}  // namespace verip::strict
