#include "research/study/search/shrinking.hpp"

#include <algorithm>

namespace verip {
namespace {

// False if it changes nothing, or cannot be done.
using Simplification = std::function<bool(Scenario&)>;

template <typename T>
bool reset_to(T& value, const std::type_identity_t<T>& plain) {
  return std::exchange(value, plain) != plain;
}

void drop_dangling_links(Scenario& scenario) {
  std::erase_if(scenario.network.links, [](const auto& link) { return link.ends.size() < 2; });
  std::erase_if(scenario.failures, [&](const LinkFailure& failure) {
    return failure.a == failure.b ||
           std::ranges::none_of(scenario.network.links, [&](const LinkDescription& link) {
             return link.end_of(failure.a) && link.end_of(failure.b);
           });
  });
}

// With `merge_into`, that neighbour takes over the links, which keeps rings closed.
bool remove_router(Scenario& scenario, RouterId removed, std::optional<RouterId> merge_into) {
  const auto renumber = [&](RouterId& router) {
    if (router == removed) router = merge_into.value_or(removed);
    if (router > removed) router = id_at<RouterId>(raw(router) - 1);
  };
  if (auto& attack = scenario.attack) {
    std::erase(attack->attackers, removed);
    if (attack->attackers.empty() || attack->target == removed) return false;
    std::ranges::for_each(attack->attackers, renumber);
    if (attack->target) renumber(*attack->target);
  }
  std::erase_if(scenario.restarts,
                [&](const Restart& restart) { return restart.router == removed; });
  for (Restart& restart : scenario.restarts) renumber(restart.router);
  std::erase_if(scenario.hangs, [&](const Hang& hang) { return hang.router == removed; });
  for (Hang& hang : scenario.hangs) renumber(hang.router);
  std::erase_if(scenario.failures, [&](const LinkFailure& failure) {
    return !merge_into && (failure.a == removed || failure.b == removed);
  });
  for (LinkFailure& failure : scenario.failures) {
    renumber(failure.a);
    renumber(failure.b);
  }
  for (LinkDescription& link : scenario.network.links) {
    if (!merge_into || link.end_of(*merge_into))
      std::erase_if(link.ends, [&](const LinkEnd& end) { return end.router == removed; });
    for (LinkEnd& end : link.ends) renumber(end.router);
    std::ranges::sort(link.ends, {}, &LinkEnd::router);
  }
  scenario.network.routers.pop_back();  // Routers differ only by number, so drop the last.
  return true;
}

template <typename List>
void add_removals(std::vector<Simplification>& all, std::size_t count, List list_of) {
  for (std::size_t index = count; index-- > 0;) {
    all.emplace_back([=](Scenario& scenario) {
      auto& list = list_of(scenario);
      list.erase(list.begin() + static_cast<std::ptrdiff_t>(index));
      return true;
    });
  }
}

std::vector<Simplification> simplifications_of_attack(const AttackPlan& plan) {
  using Change = std::function<bool(AttackPlan&)>;
  std::vector<Change> changes = {
      [](AttackPlan& p) { return reset_to(p.naive, false); },
      [](AttackPlan& p) { return reset_to(p.lie, {}); },
      [](AttackPlan& p) { return reset_to(p.target, {}); },
      [](AttackPlan& p) { return reset_to(p.more_specific, false); },
      [](AttackPlan& p) { return reset_to(p.remote_next_hop, false); },
      [](AttackPlan& p) { return reset_to(p.rewrites_ttl, false); },
      [](AttackPlan& p) { return reset_to(p.link_state_strategy, LinkStateStrategy::conceal); }};
  for (const RouterId attacker : plan.attackers) {
    changes.emplace_back([attacker](AttackPlan& p) {
      return p.attackers.size() > 1 && std::erase(p.attackers, attacker) > 0;
    });
  }
  std::vector<Simplification> all;
  all.reserve(changes.size());
  for (const Change& change : changes)
    all.emplace_back([change](Scenario& s) { return s.attack && change(*s.attack); });
  return all;
}

// A failure is simpler if it never ends, and if it is nearer to a plain loss of carrier.
void add_simpler_failures(std::vector<Simplification>& all, const Scenario& scenario) {
  using enum LinkFailure::Kind;
  for (std::size_t index = 0; index < scenario.failures.size(); ++index) {
    const LinkFailure& failure = scenario.failures[index];
    if (failure.until)
      all.emplace_back([index](Scenario& s) { return reset_to(s.failures[index].until, {}); });
    for (const LinkFailure::Kind kind : {carrier, silent}) {
      if (kind < failure.kind)
        all.emplace_back([=](Scenario& s) { return reset_to(s.failures[index].kind, kind); });
    }
  }
  for (std::size_t index = 0; index < scenario.hangs.size(); ++index)
    all.emplace_back([index](Scenario& s) { return reset_to(s.hangs[index].until, {}); });
}

std::vector<Simplification> simplifications_of(const Scenario& scenario) {
  std::vector<Simplification> all;
  if (scenario.attack) all = simplifications_of_attack(*scenario.attack);
  if (scenario.bfd_interval)
    all.emplace_back([](Scenario& s) { return reset_to(s.bfd_interval, {}); });
  all.emplace_back([](Scenario& s) { return reset_to(s.loss, 0); });
  all.emplace_back([](Scenario& s) { return reset_to(s.churn, {}); });
  all.emplace_back([](Scenario& s) { return reset_to(s.family, Family::ipv4); });
  all.emplace_back([](Scenario& s) { return reset_to(s.attack_at, {}); });
  all.emplace_back([](Scenario& s) { return reset_to(s.seed, 1); });
  add_removals(all, scenario.restarts.size(), [](Scenario& s) -> auto& { return s.restarts; });
  add_removals(all, scenario.failures.size(), [](Scenario& s) -> auto& { return s.failures; });
  add_removals(all, scenario.hangs.size(), [](Scenario& s) -> auto& { return s.hangs; });
  add_simpler_failures(all, scenario);
  for (std::size_t index = 0; index < scenario.network.routers.size(); ++index)
    all.emplace_back([index](Scenario& s) { return remove_router(s, id_at<RouterId>(index), {}); });
  const auto& links = scenario.network.links;
  add_removals(all, links.size(), [](Scenario& s) -> auto& { return s.network.links; });
  for (std::size_t link = 0; link < links.size(); ++link) {
    const std::vector<LinkEnd>& ends = links[link].ends;
    if (ends.size() > 2)
      add_removals(all, ends.size(),
                   [link](Scenario& s) -> auto& { return s.network.links[link].ends; });
    for (std::size_t end = 0; end < ends.size(); ++end) {
      all.emplace_back([removed = ends[end].router,
                        merge_into = ends[(end + 1) % ends.size()].router](Scenario& s) {
        return remove_router(s, removed, merge_into);
      });
      all.emplace_back([link, end](Scenario& s) {
        return reset_to(s.network.links[link].ends[end].cost, Metric(1));
      });
    }
  }
  return all;
}

}  // namespace

Scenario shrink(Scenario scenario, const std::function<bool(const Scenario&)>& still_fails,
                std::size_t budget) {
  std::vector<Simplification> steps = simplifications_of(scenario);
  std::size_t next = 0;
  for (std::size_t failed_tries = 0; failed_tries < steps.size() && budget > 0;) {
    Scenario simpler = scenario;
    const bool is_different = steps[next % steps.size()](simpler);
    drop_dangling_links(simpler);
    if (is_different) --budget;
    if (is_different && still_fails(simpler)) {
      scenario = std::move(simpler);
      steps = simplifications_of(scenario);
      failed_tries = 0;
    } else {
      ++next;
      ++failed_tries;
    }
  }
  return scenario;
}

}  // namespace verip
