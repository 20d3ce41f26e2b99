#include "router/update_cursor.hpp"

namespace verip {

void UpdateCursor::queue_table(bool restart) {
  if (restart || !next_slot_) next_slot_ = 0;
  queue_summaries(true);
}

void UpdateCursor::queue_changes(const RouteSet& changes) {
  if (next_slot_ != 0 || !context_.table_is_small()) changes_.insert_all(changes);
  queue_summaries(false);
}

void UpdateCursor::queue_withdrawals() {
  withdrawing_ = true;
  next_slot_.reset();
  changes_ = advertised_;
  queue_summaries(false);
}

void UpdateCursor::queue_summaries(bool all) {
  const Advertiser advertiser(context_.links, context_.table, destination_);
  if (!advertiser.summarises() && summaries_.empty()) return;
  const Time now = context_.core.now;
  context_.summaries_may_differ = true;
  const auto live = withdrawing_ ? std::map<Prefix, Advertiser::Summary>() : advertiser.summaries();
  for (const auto& [prefix, summary] : live) {
    const Summary before =
        std::exchange(summaries_[prefix], {summary.metric, summary.needs_discard});
    if (before.metric != summary.metric || all) unsent_summaries_.insert(prefix);
  }
  for (auto& [prefix, summary] : summaries_) {
    if (live.contains(prefix)) continue;
    if (summary.metric.is_finite() || all) unsent_summaries_.insert(prefix);
    if (summary.metric.is_finite())
      summary = {Metric::infinity(), false, now + context_.core.config.timers.garbage};
    // If the prefix is now advertised as an ordinary route, the summary must not withdraw it.
    const RouteId id = context_.table.find(prefix);
    wire::Entry entry;
    const bool replaced = !withdrawing_ && id != no_route &&
                          advertiser.describe(id, entry) == Advertiser::ExportAction::advertise;
    if (replaced) summary.forget_at = now;
    if (summary.forget_at <= now) unsent_summaries_.erase(prefix);
  }
  std::erase_if(summaries_, [&](const auto& entry) { return entry.second.forget_at <= now; });
}

void UpdateCursor::collect_summaries(std::map<Prefix, Metric>& summaries) const {
  for (const auto& [prefix, summary] : summaries_) {
    if (summary.needs_discard) summaries[prefix] = std::min(summaries[prefix], summary.metric);
  }
}

void UpdateCursor::fill_packet() {
  Transmitter& packet = context_.transmitter;
  const Advertiser advertiser(context_.links, context_.table, destination_);
  while (packet.has_room() && !changes_.empty()) add_route(advertiser, changes_.take());
  while (packet.has_room() && !unsent_summaries_.empty()) {
    const Prefix prefix = unsent_summaries_.extract(unsent_summaries_.begin()).value();
    packet.add(wire::Entry{.prefix = prefix, .metric = summaries_.at(prefix).metric});
  }
  if (!next_slot_) return;
  const std::size_t end = context_.table.slot_count();
  std::size_t slot = *next_slot_;
  for (; packet.has_room() && slot < end; ++slot) add_route(advertiser, id_at<RouteId>(slot));
  next_slot_ = slot < end ? std::optional(slot) : std::nullopt;
}

void UpdateCursor::add_route(const Advertiser& advertiser, RouteId id) {
  using ExportAction = Advertiser::ExportAction;
  const Route& route = context_.table[id];
  wire::Entry entry;
  ExportAction action = withdrawing_ ? ExportAction::withdraw : advertiser.describe(id, entry);

  if (context_.core.editor && !withdrawing_ && route.state != Route::State::vacant &&
      route.prefix.family() == destination_.address.family()) {
    const auto edited = context_.core.editor->edit_entry(
        destination_, route.prefix,
        action == ExportAction::advertise ? std::optional(entry) : std::nullopt);
    action = edited ? ExportAction::advertise : ExportAction::withdraw;
    entry = edited.value_or(entry);
  }

  if (action == ExportAction::advertise && entry.metric.is_finite()) {
    advertised_.insert(id);
  } else if (advertised_.contains(id)) {
    // RFC 2453 §3.8: a lost route is repeated at metric 16 until its garbage timer ends.
    if (action != ExportAction::withdraw || route.state != Route::State::withdrawn)
      advertised_.erase(id);
    if (action == ExportAction::withdraw && !summaries_.contains(route.prefix)) {
      entry = {.prefix = route.prefix, .tag = route.tag};
      action = ExportAction::advertise;
    }
  }
  if (action == ExportAction::advertise) context_.transmitter.add(entry);
}

}  // namespace verip
