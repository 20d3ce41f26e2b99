#include "defence/published/s_rip/settings.hpp"

namespace verip::s_rip {

Settings read_settings(const Field& table) {
  table.allow_only({"low_threshold", "high_threshold", "initial_reputation", "conflict_score",
                    "reputation_reset", "high_reputation", "plain_routers", "challenge",
                    "query_timeout"});
  Settings settings;
  if (const auto field = table.find("high_threshold"))
    settings.high_threshold = field->number(0, 1);
  settings.low_threshold = std::min(settings.low_threshold, settings.high_threshold);
  if (const auto field = table.find("low_threshold"))
    settings.low_threshold = field->number(0, settings.high_threshold);
  // Below the low threshold, no neighbour would ever be heard.
  settings.initial_reputation = std::max(settings.initial_reputation, settings.low_threshold);
  if (const auto field = table.find("initial_reputation"))
    settings.initial_reputation = field->number(settings.low_threshold, 1);
  if (const auto field = table.find("conflict_score"))
    settings.conflict_score = field->number(0, 0.5);
  if (const auto field = table.find("reputation_reset"))
    settings.reputation_reset = field->seconds(0.1, 86400);
  if (const auto field = table.find("high_reputation")) {
    settings.high_reputation = field->choice<HighReputation>({"ask-one-more", "trust"});
  }
  settings.plain_routers = read_plain_routers(table);
  if (const auto field = table.find("challenge")) settings.challenge = field->boolean();
  if (const auto field = table.find("query_timeout"))
    settings.query_timeout = field->seconds(0.01, 60);
  return settings;
}

}  // namespace verip::s_rip
