#include "defence/published/pair/pair.hpp"

#include "base/format.hpp"

namespace verip::pair {

DefenceKind kind() {
  return keyed_kind("pair", "check each neighbour's tree by its path sums, and repair it",
                    configure_attribute_defence<Pair>);
}

Settings Pair::read_settings(const Field& table, const RouterConfig& /*router*/) {
  table.allow_only({"check", "recovery", "plain_routers"});
  Settings settings{.plain_routers = read_plain_routers(table)};
  if (const auto field = table.find("check"))
    settings.path_sums = field->choice({"path-sums", "hop-lengths"}) == 0;
  if (const auto field = table.find("recovery")) settings.recovery = field->boolean();
  return settings;
}

// Builds our tree from each route's path in its next hop's tree. Where paths meet, the shorter
// wins.
void Pair::prepare() {
  own_ = {manifest().name_hash(self())};
  own_.branches[own_.root] = {own_.root};
  NodeValues lengths{{own_.root, 0}};
  const auto graft = [&](Node node, const Branch& branch, std::int64_t length) {
    const auto [known, is_new] = lengths.try_emplace(node, length);
    if (!is_new && known->second <= length) return;
    known->second = length;
    own_.branches[node] = branch;
  };
  for (const RouterId router : manifest().routers()) {
    const Neighbour* neighbour = route_to_router(context(), router).neighbour;
    if (!neighbour || !neighbour->router) continue;
    const int cost = neighbour->cost.value();
    graft(manifest().name_hash(*neighbour->router), {own_.root, cost}, cost);
    const Heard& heard = heard_[*neighbour->router];
    for (Node node = manifest().name_hash(router);
         heard.lengths.contains(node) && node != heard.tree.root;) {
      const Branch& branch = heard.tree.branches.at(node);
      graft(node, branch, cost + heard.lengths.at(node));
      node = branch.predecessor;
    }
  }
  recompute(own_);
}

RouteAttributes Pair::encode_tree(const Tree& tree) {
  RouteAttributes attributes;
  for (const auto& [node, branch] : tree.branches) {
    ByteWriter attribute;
    attribute.u64(raw(branch.predecessor)).u8(static_cast<std::uint8_t>(branch.cost));
    attributes[raw(node)] = attribute.u32(static_cast<std::uint32_t>(branch.stated)).take();
  }
  return attributes;
}

bool Pair::process_attributes(RouterId neighbour, const RouteAttributes& attributes) {
  Heard& heard = heard_[neighbour] = {{manifest().name_hash(neighbour)}};
  // Room for routers that only a newer manifest has.
  bool is_valid = attributes.size() <= 2 * manifest().routers().size() + 16;
  for (auto attribute = attributes.begin(); is_valid && attribute != attributes.end();
       ++attribute) {
    ByteReader reader(attribute->second);
    heard.tree.branches[Node{attribute->first}] = {Node{reader.u64()}, read_metric(reader).value(),
                                                   reader.u32()};
    is_valid = reader.finished();
  }
  if (is_valid && !attributes.empty()) validate(neighbour, heard);

  Findings findings;
  for (const auto& [node, length] : heard.lengths) {
    if (const auto router = manifest().find(node)) findings[*router] = {Metric(length + 1)};
  }
  set_findings(neighbour, std::move(findings));
  return is_valid;
}

// A tree is sent as a whole, so convergence cannot explain an inconsistent one.
void Pair::validate(RouterId neighbour, Heard& heard) {
  const NodeValues as_sent = heard.tree.hop_lengths();
  Recovery recovery{has_consistent_hop_lengths(heard.tree) ? Diagnosis::consistent
                                                           : Diagnosis::beyond_repair};
  if (settings_.path_sums) recovery = recover(heard.tree);
  if (recovery.diagnosis == Diagnosis::consistent) {
    heard.lengths = as_sent;
    return;
  }
  heard.is_refused = recovery.diagnosis == Diagnosis::beyond_repair || !settings_.recovery;
  const RouterId subject = manifest().find(recovery.inconsistent).value_or(neighbour);
  std::string outcome = "it is refused";
  if (!heard.is_refused) {
    heard.lengths = heard.tree.hop_lengths();
    heard.before_repair = as_sent;
    outcome =
        fmt::format("the {} of {} was changed, and has been repaired",
                    recovery.diagnosis == Diagnosis::sum_repaired ? "path sum" : "predecessor",
                    manifest().name(subject));
    context().reconsider_all_of(neighbour);
  }
  alert_limiter().report(
      neighbour, subject, Metric::infinity(),
      fmt::format("the tree of {} does not add up: {}", manifest().name(neighbour), outcome),
      {neighbour});
}

std::string Pair::proof_error(RouterId neighbour, RouterId /*origin*/) const {
  const auto heard = heard_.find(neighbour);
  return heard != heard_.end() && heard->second.is_refused ? "its tree does not add up"
                                                           : "its tree does not reach there";
}

// A claim that rests on a changed predecessor is put right along with the tree.
Verdict Pair::judge(const Claim& claim) {
  const auto heard = claim.neighbour.router ? heard_.find(*claim.neighbour.router) : heard_.end();
  if (heard == heard_.end() || heard->second.before_repair.empty())
    return AttributeDefence::judge(claim);
  const auto least_in = [&](const NodeValues& lengths) {
    Metric least;
    for (const RouterId owner : manifest().ownership().owners(claim.entry.prefix)) {
      if (const auto found = lengths.find(manifest().name_hash(owner)); found != lengths.end())
        least = std::min(least, Metric(found->second + 1));
    }
    return least;
  };
  wire::Entry repaired = claim.entry;
  repaired.metric = least_in(heard->second.lengths);
  if (least_in(heard->second.before_repair) != claim.entry.metric ||
      repaired.metric == claim.entry.metric || !repaired.metric.is_finite())
    return AttributeDefence::judge(claim);
  return Verdict::amend(repaired,
                        fmt::format("by the repaired tree its metric is {}", repaired.metric));
}

}  // namespace verip::pair
