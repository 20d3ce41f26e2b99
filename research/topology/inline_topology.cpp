#include "research/topology/inline_topology.hpp"

#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip {

std::optional<Topology> parse_inline_topology(const std::string& text) {
  constexpr std::string_view kind = "links:";
  constexpr std::size_t max_cost = 15;
  constexpr std::size_t max_lan_routers = 254;
  if (!lower_case(text).starts_with(kind)) return std::nullopt;
  const auto number = [&](std::string_view digits, std::size_t highest, std::string_view meaning) {
    const auto value = parse_integer(digits);
    if (!value || *value < 1 || std::cmp_greater(*value, highest))
      throw error_at(
          text, 0,
          fmt::format("expected {} from 1 to {}, not {}", meaning, highest, in_quotes(digits)));
    return static_cast<std::size_t>(*value);
  };
  const std::vector<std::string_view> parts =
      split(std::string_view(text).substr(kind.size()), ',');
  const std::size_t size = number(parts[0], max_routers, "a number of routers");
  NetworkDescription network;
  for (std::size_t index = 1; index <= size; ++index)
    network.routers.push_back({.name = fmt::format("r{}", index)});
  for (const std::string_view part : std::span(parts).subspan(1)) {
    LinkDescription& link = network.links.emplace_back();
    for (const std::string_view end : split(part, '-')) {
      const std::size_t colon = end.find(':');
      const auto router = id_at<RouterId>(number(end.substr(0, colon), size, "a router") - 1);
      const std::size_t cost =
          colon == std::string_view::npos ? 1 : number(end.substr(colon + 1), max_cost, "a cost");
      if (link.end_of(router))
        throw error_at(text, 0, fmt::format("{} names a router twice", part));
      link.ends.push_back({.router = router, .cost = Metric(static_cast<int>(cost))});
    }
    if (link.ends.size() < 2 || link.ends.size() > max_lan_routers)
      throw error_at(text, 0, fmt::format("a link has 2 to 254 ends, unlike {}", in_quotes(part)));
  }
  return Topology{std::move(network)};
}

std::string format_inline_topology(const NetworkDescription& network) {
  std::string text = fmt::format("links:{}", network.routers.size());
  for (const LinkDescription& link : network.links) {
    for (const LinkEnd& end : link.ends) {
      text += fmt::format("{}{}", &end == link.ends.data() ? ',' : '-', raw(end.router) + 1);
      if (end.cost != Metric(1)) text += ':' + end.cost.to_string();
    }
  }
  return text;
}

}  // namespace verip
