#include "research/cli/scenario_options.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "config/bfd_reader.hpp"
#include "defence/registry.hpp"
#include "research/attack/catalogue.hpp"
#include "research/cli/options.hpp"

namespace verip {
namespace {

constexpr double max_seconds = 10'000'000;
constexpr auto repeated = Option::Count::repeated;
constexpr std::array attack_flags = {
    "--attacker",      "--random-attackers", "--target", "--attack-at",  "--naive", "--lie",
    "--more-specific", "--next-hop",         "--forge",  "--link-state", "--drop"};

std::optional<RouterId> find_router(const NetworkDescription& network, std::string_view name) {
  const auto found = std::ranges::find(network.routers, trim(name), &RouterDescription::name);
  if (found == network.routers.end()) return std::nullopt;
  return id_at<RouterId>(found - network.routers.begin());
}

// Names may hold commas, so each is the longest run of comma-separated parts that is a name.
std::vector<RouterId> parse_routers(const NetworkDescription& network, std::string_view list,
                                    const std::string& option) {
  std::vector<RouterId> routers;
  while (true) {
    std::size_t end = list.size();
    std::optional<RouterId> router = find_router(network, list);
    while (!router && end > 0 && (end = list.rfind(',', end - 1)) != std::string_view::npos) {
      router = find_router(network, list.substr(0, end));
    }
    if (!router) {
      std::vector<std::string> names(network.routers.size());
      std::ranges::transform(network.routers, names.begin(), &RouterDescription::name);
      throw Error(
          fmt::format("{}: {}", option, unknown_name("router", split(list, ',')[0], names)));
    }
    routers.push_back(*router);
    if (end == list.size()) return routers;
    list.remove_prefix(end + 1);
  }
}

Value parse_setting_value(std::string_view text) {
  if (text == "true" || text == "false") return text == "true";
  if (const auto integer = parse_integer(text)) return *integer;
  if (const auto number = parse_number(text)) return *number;
  return text;
}

void read_settings(const Arguments& arguments, Scenario& scenario) {
  for (const std::string& setting : arguments.all("--set")) {
    const std::size_t equals = setting.find('=');
    const std::size_t dot = setting.find('.');
    if (equals == std::string::npos || dot > equals) {
      throw Error(
          fmt::format("--set: expected DEFENCE.KEY=VALUE, such as s-rip.high_threshold=0.8, not {}",
                      in_quotes(setting)));
    }
    const std::string defence = lower_case(setting.substr(0, dot));
    if (!find_defence(defence))
      throw Error("--set: " + unknown_name("defence", defence, defence_names()));
    if (std::ranges::count(scenario.defences, defence) == 0)
      throw Error(fmt::format("--set: {} is not in --defence", defence));
    Value table = scenario.defence_settings[defence];
    table.set(lower_case(setting.substr(dot + 1, equals - dot - 1)),
              parse_setting_value(setting.substr(equals + 1)));
    scenario.defence_settings.set(defence, std::move(table));
  }
}

// NAME,... goes into `named`. PERCENT% is returned, as a share.
std::optional<double> read_selection(const Arguments& arguments, const std::string& option,
                                     const NetworkDescription& network,
                                     std::optional<std::vector<RouterId>>& named) {
  const std::string text = arguments.text(option);
  if (!text.ends_with('%') || find_router(network, text)) {
    if (arguments.has(option)) named = routers_named(network, arguments, option);
    return std::nullopt;
  }
  const auto share = parse_number(text.substr(0, text.size() - 1));
  if (!share || *share < 0 || *share > 100)
    throw Error(fmt::format("{}: {} is not from 0% to 100%", option, in_quotes(text)));
  return *share / 100;
}

void add_random_attackers(std::size_t count, const Scenario& scenario, AttackPlan& plan) {
  if (count == 0) return;
  std::vector<RouterId> others = router_ids(scenario.network.routers.size());
  std::erase_if(others, [&](RouterId router) {
    return router == plan.target || std::ranges::count(plan.attackers, router) != 0;
  });
  if (count > others.size())
    throw Error(fmt::format("the scenario needs {}, but has room for {}",
                            counted(count, "more attacker"), others.size()));
  Random(scenario.seed).fork().fork().shuffle(others);
  others.resize(count);
  plan.attackers.insert(plan.attackers.end(), others.begin(), others.end());
}

void read_attack(const Arguments& arguments, Scenario& scenario) {
  if (!arguments.has("--attack")) {
    for (const char* option : attack_flags) {
      if (arguments.has(option)) throw Error(fmt::format("{} needs --attack", option));
    }
    return;
  }
  AttackPlan plan{
      .kind = &attack_named(arguments.text("--attack")),
      .attackers = routers_named(scenario.network, arguments, "--attacker"),
      .naive = arguments.has("--naive"),
      .lie = arguments.integer("--lie", 1, 15),
      .more_specific = arguments.has("--more-specific"),
      .remote_next_hop = arguments.choice("--next-hop", {"fictional", "remote"}, "fictional") == 1,
      .rewrites_ttl = arguments.choice("--forge", {"reply", "ttl"}, "reply") == 1,
      .link_state_strategy = id_at<LinkStateStrategy>(
          arguments.choice("--link-state", link_state_strategy_names(), "conceal")),
      .dropping = id_at<Dropping>(arguments.choice("--drop", dropping_names(), "all"))};

  if (arguments.has("--target")) {
    const std::vector<RouterId> targets = routers_named(scenario.network, arguments, "--target");
    if (targets.size() != 1) throw Error("--target takes one router");
    plan.target = targets[0];
  }
  add_random_attackers(arguments.integer("--random-attackers", 1, max_routers).value_or(0),
                       scenario, plan);
  if (plan.attackers.empty()) throw Error("--attack needs --attacker NAME");
  scenario.attack = std::move(plan);
  scenario.attack_at = arguments.seconds("--attack-at", 0, max_seconds);
  if (scenario.attack_time() >= scenario.duration)
    throw Error("--attack-at is not before the end of the run; raise --duration");
}

struct ScriptedEvent {
  std::vector<RouterId> routers;
  Duration at{};
  std::optional<Duration> until;
};

std::optional<Duration> parse_moment(std::string_view text) {
  const auto seconds = parse_number(text);
  if (!seconds || *seconds < 0 || *seconds > max_seconds) return std::nullopt;
  return from_seconds(*seconds);
}

// SECONDS or SECONDS-SECONDS. A number may have a dash of its own, as in 1e-3.
std::optional<ScriptedEvent> parse_period(std::string_view text) {
  if (const auto at = parse_moment(text)) return ScriptedEvent{.at = *at};
  for (std::size_t dash = text.find('-'); dash != std::string_view::npos;
       dash = text.find('-', dash + 1)) {
    const auto at = parse_moment(text.substr(0, dash));
    const auto until = parse_moment(text.substr(dash + 1));
    if (at && until) return ScriptedEvent{.at = *at, .until = until};
  }
  return std::nullopt;
}

// NAME,...@SECONDS[-SECONDS], with that many names.
ScriptedEvent parse_event(const Scenario& scenario, const std::string& option, std::size_t names,
                          std::string_view text) {
  const std::size_t at = text.rfind('@');
  auto event = at == std::string_view::npos ? std::nullopt : parse_period(text.substr(at + 1));
  const std::string form = fmt::format("{}: expected {}@SECONDS, not {}", option,
                                       names == 1 ? "NAME" : "NAME,NAME", in_quotes(text));
  if (!event) throw Error(form);
  event->routers = parse_routers(scenario.network, text.substr(0, at), option);
  if (event->routers.size() != names) throw Error(form);
  if (event->until && event->until <= event->at)
    throw Error(fmt::format("{}: {} does not end after it begins", option, in_quotes(text)));
  if (event->at > scenario.duration)
    print_note(fmt::format("{} {} comes after the end of the run", option, text));
  return *event;
}

void read_failures(const Arguments& arguments, Scenario& scenario) {
  for (std::size_t kind = 0; kind < link_failure_flags.size(); ++kind) {
    for (const std::string& failure : arguments.all(link_failure_flags[kind])) {
      const auto [ends, at, until] = parse_event(scenario, link_failure_flags[kind], 2, failure);
      scenario.failures.push_back({ends[0], ends[1], at, until, id_at<LinkFailure::Kind>(kind)});
    }
  }
  for (const std::string& hang : arguments.all("--hang")) {
    const auto [routers, at, until] = parse_event(scenario, "--hang", 1, hang);
    scenario.hangs.push_back({routers[0], at, until});
  }
}

void read_simulated_conditions(const Arguments& arguments, Scenario& scenario) {
  // A million link failures are more than any run can use.
  scenario.churn = arguments.seconds(
      "--churn", std::max(0.001, to_seconds(scenario.duration) / 1e6), max_seconds);
  scenario.loss = arguments.number("--loss", 0, 1).value_or(0);
  scenario.delay = arguments.seconds("--delay", 0.000001, 60).value_or(scenario.delay);
  scenario.clock_skew = arguments.seconds("--clock-skew", 0, max_seconds).value_or(Duration());
  if (arguments.has("--ipv6")) scenario.family = Family::ipv6;
  for (const std::string& restart : arguments.all("--restart")) {
    const auto [routers, at, until] = parse_event(scenario, "--restart", 1, restart);
    if (until) throw Error("--restart takes one moment; for a longer outage, add --hang");
    scenario.restarts.push_back({routers[0], at});
  }
}

}  // namespace

std::vector<RouterId> routers_named(const NetworkDescription& network, const Arguments& arguments,
                                    const std::string& option) {
  std::vector<RouterId> routers;
  for (const std::string& list : arguments.all(option)) {
    for (const RouterId router : parse_routers(network, list, option)) {
      if (std::ranges::count(routers, router) == 0) routers.push_back(router);
    }
  }
  return routers;
}

Option bfd_option() {
  return {"--bfd", "SECONDS", "Run BFD on every link at this interval; default 0, no BFD"};
}

std::optional<Duration> bfd_argument(const Arguments& arguments) {
  if (parse_number(arguments.text("--bfd")) == 0.0) return std::nullopt;
  return arguments.seconds("--bfd", min_bfd_seconds, max_bfd_seconds);
}

std::vector<Option> scenario_options(const Scenario& defaults) {
  return {topology_option(),
          {"--defence", "NAME,...", "What the honest routers run; default auth", repeated},
          {"--deploy", "NAME,...|PERCENT%", "Which of them run it; the others run auth", repeated},
          {"--trusted", "NAME,...|PERCENT%", "The trusted routers of s-dv; default all honest ones",
           repeated},
          {"--mode", "enforce|monitor", "With monitor, defences alert but refuse nothing"},
          {"--set", "DEFENCE.KEY=VALUE", "A defence's setting", repeated},
          {"--algorithm", "NAME", "For RIP's authentication; default hmac-sha256"},
          {"--attack", "NAME", "See `verip list`"},
          {"--attacker", "NAME,...", "The routers that attack", repeated},
          {"--random-attackers", "N", "So many more, which the seed chooses"},
          {"--target", "NAME", "Attack only this router's prefixes"},
          {"--attack-at", "SECONDS", "When it starts; default a third of the way in"},
          {"--naive", "", "The attackers ignore the defence"},
          {"--lie", "HOPS", "By how much shorter and longer change a metric"},
          {"--more-specific", "", "hijack claims the halves of each subnet"},
          {"--next-hop", "fictional|remote", "Whom the next-hop attack names"},
          {"--forge", "reply|ttl", "How forge-probe makes a probe succeed"},
          {"--link-state", "conceal|honest|deny|flap|replay|silent",
           "What attackers do with strict's link state"},
          {"--drop", "all|spare-probes|on-off", "Which packets a blackhole drops"},
          {"--fail", "NAME,NAME@SECONDS[-SECONDS]",
           "Take the links between two routers down, for good or for a time", repeated},
          {"--fail-silent", "NAME,NAME@SECONDS[-SECONDS]",
           "They keep their carrier, but pass nothing", repeated},
          {"--fail-one-way", "NAME,NAME@SECONDS[-SECONDS]",
           "They pass packets only from the first router to the second", repeated},
          {"--hang", "NAME@SECONDS[-SECONDS]", "The router stops, but its links keep their carrier",
           repeated},
          bfd_option(),
          {"--duration", "SECONDS", fmt::format("Default {}", to_seconds(defaults.duration))},
          {"--update", "SECONDS",
           fmt::format("The update timer, which scales the others; default {}",
                       to_seconds(defaults.timers.update))},
          {"--triggered", "fast|rfc2453", "The timing of triggered updates; default fast"},
          {"--seed", "N", "Default 1"}};
}

std::vector<Option> simulation_options() {
  std::vector<Option> options = scenario_options({});
  options.insert(
      options.end(),
      {{"--churn", "SECONDS", "Mean time between random link failures, each repaired later"},
       {"--loss", "FRACTION", "Share of packets lost on each link"},
       {"--delay", "SECONDS", "Delay of each link; default 0.001"},
       {"--restart", "NAME@SECONDS", "Cut a router's power for an instant", repeated},
       {"--clock-skew", "SECONDS", "Spread the routers' wall clocks over this much"},
       {"--ipv6", "", "Run RIPng, which has no authentication, instead of RIPv2"}});
  return options;
}

void remove_attack_flags(Arguments& arguments) {
  arguments.remove("--attack");
  for (const char* option : attack_flags) arguments.remove(option);
}

Scenario read_scenario(const Arguments& arguments, Scenario scenario) {
  scenario.duration =
      arguments.seconds("--duration", 0.001, max_seconds).value_or(scenario.duration);
  if (const auto update = arguments.seconds("--update", 0.1, 86400))
    scenario.timers = Timers::scaled_to(*update);
  scenario.triggering =
      id_at<Triggering>(arguments.choice("--triggered", {"fast", "rfc2453"}, "fast"));
  scenario.bfd_interval = bfd_argument(arguments);
  scenario.seed = arguments.integer("--seed", 0, INT64_MAX).value_or(1);

  read_defence_options(arguments, scenario);
  read_attack(arguments, scenario);
  read_failures(arguments, scenario);
  read_simulated_conditions(arguments, scenario);
  return scenario;
}

void read_defence_options(const Arguments& arguments, Scenario& scenario) {
  const DefenceList list = parse_defences(arguments.all("--defence"));
  scenario.defences = list.names;
  if (arguments.has("--algorithm"))
    scenario.authentication =
        id_at<wire::Algorithm>(arguments.choice("--algorithm", wire::algorithm_names()));
  if (!list.authenticated) scenario.authentication.reset();
  scenario.mode = id_at<Mode>(arguments.choice("--mode", {"enforce", "monitor"}, "enforce"));
  read_settings(arguments, scenario);

  scenario.deploy_share =
      read_selection(arguments, "--deploy", scenario.network, scenario.deploy).value_or(1);
  scenario.trusted_share =
      read_selection(arguments, "--trusted", scenario.network, scenario.trusted);
  if (arguments.has("--trusted") && std::ranges::count(scenario.defences, "s-dv") == 0)
    throw Error("--trusted needs --defence s-dv");
}

std::vector<const AttackKind*> attacks_named(const std::vector<std::string>& lists) {
  std::vector<const AttackKind*> kinds;
  for (const std::string& list : lists) {
    for (const std::string_view name : split(list, ',')) {
      const AttackKind* kind = &attack_named(trim(name));
      if (std::ranges::count(kinds, kind) == 0) kinds.push_back(kind);
    }
  }
  return kinds;
}

}  // namespace verip
