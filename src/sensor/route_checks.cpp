#include "sensor/route_checks.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip::sensor {
namespace {

// Each costs a search of the whole network.
constexpr std::size_t max_candidates = 2000;

Report about_route(const Reporter& report, Check check, const Prefix& prefix, Metric claim,
                   std::string_view rest) {
  Report made =
      report.make(check, fmt::format("advertises {} at metric {}, {}", prefix, claim, rest));
  made.prefix = prefix;
  made.claim = claim;
  return made;
}

bool has_ipv6(const LinkDescription& link) {
  return std::ranges::count(link.subnets, Family::ipv6, &Prefix::family) != 0;
}

// RFC 1058 §3.2 makes version 1 sum up other networks, whether or not the manifest says so.
bool is_classful_summary(const Speaker& speaker, const Prefix& prefix) {
  return speaker.version == wire::Version::v1 && prefix == wire::classful_network(prefix.address());
}

}  // namespace

void RouteChecks::identify(Speaker& speaker) const {
  const Manifest& manifest = model_.manifest();
  const bool is_link_local = speaker.address.is_ipv6_link_local();
  std::vector<Step> listed;
  std::vector<Step> unlisted;
  for (std::size_t index = 0; index < manifest.link_count(); ++index) {
    const auto id = id_at<LinkId>(index);
    if (settings_.link.value_or(id) != id) continue;
    for (const LinkEnd& end : manifest.link(id).ends) {
      if (std::ranges::count(end.addresses, speaker.address) != 0)
        listed.push_back({id, end.router});
      if (is_link_local && has_ipv6(manifest.link(id)) &&
          std::ranges::none_of(end.addresses, &Address::is_ipv6_link_local))
        unlisted.push_back({id, end.router});
    }
  }
  const std::vector<Step>& ends = listed.empty() ? unlisted : listed;
  for (const Step& end : ends) speaker.candidates.push_back(end.router);
  std::ranges::sort(speaker.candidates);
  speaker.candidates.erase(std::ranges::unique(speaker.candidates).begin(),
                           speaker.candidates.end());
  if (ends.empty()) return;

  if (std::ranges::count(ends, ends[0].link, &Step::link) == std::ssize(ends)) {
    speaker.link = ends[0].link;
    for (const Prefix& subnet : manifest.link(ends[0].link).subnets) {
      if (subnet.contains(speaker.address)) speaker.subnet = subnet;
    }
  }
  name(speaker);
}

void RouteChecks::name(Speaker& speaker) const {
  if (const auto router = speaker.router()) speaker.name = model_.manifest().name(*router);
}

void RouteChecks::classify(Speaker& speaker, const Prefix& prefix, HeardRoute& route) {
  const Destination destination = destination_of(model_.manifest(), prefix);
  if (speaker.candidates.size() > max_candidates ||
      (destination.owners.empty() && is_classful_summary(speaker, prefix))) {
    route.violation = Check::not_checked;
    return;
  }
  if (destination.owners.empty()) {
    route.violation = Check::unowned_prefix;
    return;
  }
  if (speaker.candidates.empty()) return;

  const auto is_too_far = [&](RouterId router) {
    return route.metric < model_.distances_from(router).to_nearest(destination.owners);
  };
  if (std::ranges::all_of(speaker.candidates, is_too_far)) {
    route.violation = Check::too_short;
    return;
  }
  if (speaker.candidates.size() > 1 && std::erase_if(speaker.candidates, is_too_far) > 0)
    name(speaker);

  const auto router = speaker.router();
  if (!router || !speaker.link || !settings_.costs_are_exact) return;
  route.has_possible_cost =
      model_.paths(*router, *speaker.link, destination).classify(route.metric) !=
      CostClass::impossible;
  if (!route.has_possible_cost) route.violation = Check::impossible_cost;
}

std::string RouteChecks::explain(Check check, const Speaker& speaker, const Prefix& prefix,
                                 Metric claim) {
  const Manifest& manifest = model_.manifest();
  const Destination destination = destination_of(manifest, prefix);
  if (check == Check::unowned_prefix)
    return "but the manifest gives it to no router: withdraw it there, or add it to the manifest";
  const std::string owners = join_briefly(manifest.names(destination.owners));
  Metric least;
  for (const RouterId router : speaker.candidates)
    least = std::min(least, model_.distances_from(router).to_nearest(destination.owners));
  if (check == Check::too_short) {
    return fmt::format(
        "but it belongs to {}, and the manifest {}: check that router, or correct the manifest",
        owners,
        least.is_finite() ? fmt::format("allows no less than {} from there", least)
                          : "has no path from there");
  }
  const auto router = speaker.router();
  const Metric optimal =
      router && speaker.link ? model_.paths(*router, *speaker.link, destination).optimal() : least;
  if (claim < optimal)
    return fmt::format(
        "but so short a way to {} leads back over this same link: turn split horizon on there",
        owners);
  return fmt::format(
      "but no path to {} has that cost, and the shortest has {}: look for an offset or a cost that "
      "the manifest lacks",
      owners, optimal);
}

// Routers that check nothing relay a false route, so any router within its metric is a suspect.
std::vector<std::string> RouteChecks::suspects_for(const Speaker& speaker, Metric claim) {
  const auto router = speaker.router();
  if (!router) return {speaker.name};
  return model_.manifest().names(model_.distances_from(*router).within(claim));
}

bool RouteChecks::review(const Speaker& speaker, const Prefix& prefix, HeardRoute& route,
                         const Reporter& report) {
  if (!route.violation)
    return !pending_queries_ || !route.has_possible_cost || verify(speaker, prefix, route, report);
  const Check check = *route.violation;
  if (check == Check::not_checked) {
    report(check, [&] {
      return speaker.address.is_ipv4()
                 ? "advertises classful summaries, as version 1 must; list them in the manifest to "
                   "have them checked"
                 : "could be any of very many routers; list its link-local address in the manifest";
    });
    return true;
  }
  // Counting to infinity passes through impossible costs.
  if (check == Check::impossible_cost && route.heard - route.since < settings_.patience)
    return true;
  report.reports.add(check, speaker.address, prefix, report.time, [&] {
    Report made = about_route(report, check, prefix, route.metric,
                              explain(check, speaker, prefix, route.metric));
    made.suspects = suspects_for(speaker, route.metric);
    return made;
  });
  return true;
}

bool RouteChecks::verify(const Speaker& speaker, const Prefix& prefix, HeardRoute& route,
                         const Reporter& report) {
  using enum Verification::Outcome;
  const auto router = speaker.router();
  if (!router || !speaker.link) return true;
  const Manifest& manifest = model_.manifest();
  const auto advertised_for = [&](LinkId link) {
    Metric least;
    for (const Prefix& subnet : manifest.link(link).subnets) {
      if (const auto heard = speaker.routes.find(subnet); heard != speaker.routes.end())
        least = std::min(least, heard->second.metric);
    }
    return least;
  };
  const Verification result =
      Verifier{manifest, *pending_queries_, settings_.silence_is_failure, advertised_for}.verify(
          model_.paths(*router, *speaker.link, destination_of(manifest, prefix)), *router, prefix,
          route.metric, report.time);
  if (result.outcome == waiting) return false;

  route.is_verified = result.outcome == verified;
  const bool is_too_long = result.outcome == too_long;
  if (!is_too_long && result.outcome != unavailable) {
    route.failing_since = never;
    if (!route.is_verified)
      report(Check::cannot_be_verified, [] {
        return "advertises routes whose paths cannot be verified, for lack of sensors on them";
      });
    return true;
  }
  // The route must be heard again after the wait. One over a dead link is kept until it times out.
  route.failing_since = std::min(route.failing_since, report.time);
  if (route.heard - route.failing_since <
      settings_.patience + (is_too_long ? Duration() : settings_.timeout))
    return true;

  const Check check = is_too_long ? Check::too_long : Check::path_unavailable;
  report.reports.add(check, speaker.address, prefix, report.time, [&] {
    std::vector<std::string> names{speaker.name};
    for (const Step& step : result.path) names.push_back(manifest.name(step.router));
    const std::string rest = is_too_long ? fmt::format(
                                               "though the path {} of cost {} is available{}: "
                                               "check that router's filters and offsets",
                                               join(names, " - "), result.shorter_cost,
                                               result.is_certain ? "" : " as far as it has sensors")
                                         : "but the sensors find no path of that cost available: "
                                           "check that router, and the sensors";
    Report made = about_route(report, check, prefix, route.metric, rest);
    if (!is_too_long || !result.is_certain) made.suspects = suspects_for(speaker, route.metric);
    return made;
  });
  return true;
}

}  // namespace verip::sensor
