#include "defence/published/symmetric/symmetric.hpp"

#include "base/format.hpp"

namespace verip::symmetric {

DefenceKind kind() {
  return keyed_kind("symmetric",
                    "the hops before a neighbour attest its metric, with subsets of keys",
                    configure_attribute_defence<Symmetric>);
}

Settings Symmetric::read_settings(const Field& table, const RouterConfig& /*router*/) {
  table.allow_only({"attesters", "query_hops", "query_timeout", "plain_routers"});
  Settings settings{.plain_routers = read_plain_routers(table)};
  if (const auto field = table.find("attesters")) settings.attesters = field->integer(1, 14);
  if (const auto field = table.find("query_hops"))
    settings.query_hops = static_cast<int>(field->integer(0, 14));
  if (const auto field = table.find("query_timeout"))
    settings.query_timeout = field->seconds(0.01, 60);
  return settings;
}

Symmetric::Symmetric(DefenceContext& context, const Settings& settings)
    : AttributeDefence(context, {Protocol::symmetric, settings.plain_routers}),
      settings_(settings),
      queries_(context, Protocol::symmetric, settings.query_timeout,
               [this](RouterId asker, ByteView question) -> std::optional<Bytes> {
                 if (!keys_ || !question.empty()) return std::nullopt;
                 Bytes subset = keys_->subset(asker);
                 auto cipher = this->context().side_channel().encrypt(asker, subset);
                 crypto::wipe(subset.data(), subset.size());
                 return cipher;
               }),
      hop_queries_(context, settings.query_hops,
                   [this](RouterId neighbour, RouterId origin, int hops) {
                     on_hop_mismatch(neighbour, origin, hops);
                   }) {
  if (const auto& key = context.config().private_key)
    keys_.emplace(context.manifest(), context.self(), *key);
}

Chain Symmetric::attest(RouterId destination, Metric metric, std::span<const Attestation> others) {
  Attestation& own = own_[destination];
  if (keys_ && own.metric != metric) own = keys_->attest(manifest().name_hash(destination), metric);
  Chain chain{own};
  std::ranges::copy(others.first(std::min(others.size(), settings_.attesters)),
                    std::back_inserter(chain));
  return chain;
}

Chain Symmetric::chain_for(RouterId /*receiver*/, RouterId destination) {
  const KnownRoute route = route_to_router(context(), destination);
  if (destination == self()) return attest(destination, route.metric, {});
  if (!route.neighbour || !route.neighbour->router) return {};
  const auto& theirs = heard_[*route.neighbour->router];
  const auto heard = theirs.find(destination);
  return heard == theirs.end() ? Chain() : attest(destination, route.metric, heard->second.chain);
}

RouteAttributes Symmetric::attributes_for(RouterId receiver) {
  RouteAttributes attributes;
  for (const RouterId router : manifest().routers()) {
    const Chain chain = chain_for(receiver, router);
    if (!chain.empty()) attributes[raw(manifest().name_hash(router))] = encode(chain);
  }
  return attributes;
}

bool Symmetric::is_one_step(const Attestation& later, const Attestation& earlier) const {
  const auto receiver = manifest().find(later.signer);
  const auto advertiser = manifest().find(earlier.signer);
  if (!receiver || !advertiser) return false;
  const int step = later.metric.value() - earlier.metric.value();
  return step == least_cost(manifest(), *receiver, *advertiser).value() ||
         has_link_of_cost(manifest(), *receiver, *advertiser, step);
}

// Returns what is wrong with the chain's signers or metrics, or an empty string.
std::string Symmetric::check_arithmetic(RouterId neighbour, RouterId origin,
                                        const Chain& chain) const {
  const wire::NameHash destination = manifest().name_hash(origin);
  if (chain[0].signer != manifest().name_hash(neighbour)) return "does not attest it itself";
  for (std::size_t i = 0; i < chain.size(); ++i) {
    const Attestation& link = chain[i];
    if (!manifest().find(link.signer) ||
        std::ranges::count(chain, link.signer, &Attestation::signer) > 1)
      return "names an attester twice, or one that is not in the manifest";
    if (link.signer == manifest().name_hash(self())) return "has that route from this router";
    if ((link.metric == Metric::connected()) != (link.signer == destination))
      return "attests metric 1 for another than that router";
    if (i > 0 && !is_one_step(chain[i - 1], link))
      return fmt::format("metric {} does not follow from the {} that the next hop attests",
                         chain[i - 1].metric, link.metric);
  }
  return chain.size() > settings_.attesters || chain.back().signer == destination
             ? ""
             : "too few hops attest it";
}

void Symmetric::validate(RouterId neighbour, RouterId origin, Heard& heard) const {
  heard.path_to_keys.clear();
  heard.finding = {.error = check_arithmetic(neighbour, origin, heard.chain)};
  if (!heard.finding.error.empty()) return;
  std::vector<RouterId> path;
  for (const Attestation& link : heard.chain) {
    path.push_back(manifest().find(link.signer).value_or(neighbour));
    const auto subset = subsets_.find(path.back());
    if (subset == subsets_.end() || subset->second.epoch() != link.epoch) {
      heard.finding.error =
          fmt::format("the keys of {} have not come", manifest().name(path.back()));
      heard.path_to_keys = path;
      return;
    }
    if (!subset->second.verifies(manifest().name_hash(origin), link)) {
      heard.finding.error =
          fmt::format("the attestation of {} is false", manifest().name(path.back()));
      return;
    }
  }
  heard.finding.proved = heard.chain[0].metric;
}

bool Symmetric::process_attributes(RouterId neighbour, const RouteAttributes& attributes) {
  std::map<RouterId, Heard> before = std::exchange(heard_[neighbour], {});
  bool is_valid = true;
  for (const auto& [key, bytes] : attributes) {
    auto chain = decode_chain(bytes);
    is_valid = is_valid && chain;
    const auto origin = manifest().find(wire::NameHash{key});
    if (!chain || !origin) continue;
    Heard& heard = heard_[neighbour][*origin] = std::move(before[*origin]);
    if (heard.chain == *chain) continue;
    heard.chain = std::move(*chain);
    validate(neighbour, *origin, heard);
    if (!heard.path_to_keys.empty() && validator().needed(neighbour, *origin).is_finite())
      request_proof(neighbour, *origin);
  }
  report_findings(neighbour);
  return is_valid;
}

void Symmetric::report_findings(RouterId neighbour) {
  Findings findings;
  for (const auto& [origin, heard] : heard_[neighbour]) findings[origin] = heard.finding;
  set_findings(neighbour, std::move(findings));
}

// Keys are fetched when they are first needed, along the attesters themselves.
void Symmetric::request_proof(RouterId neighbour, RouterId origin) {
  AttributeDefence::request_proof(neighbour, origin);
  const auto heard = heard_[neighbour].find(origin);
  if (heard == heard_[neighbour].end() || heard->second.path_to_keys.empty()) return;
  const std::vector<RouterId>& path = heard->second.path_to_keys;
  queries_.ask(path, {}, [this, centre = path.back()](std::optional<ByteView> answer) {
    return process_keys(centre, answer);
  });
}

bool Symmetric::process_keys(RouterId centre, std::optional<ByteView> answer) {
  if (!answer) return true;
  auto plain = context().side_channel().decrypt(centre, *answer);
  const auto subset = plain ? Subset::decode(*plain) : std::nullopt;
  if (!plain || !subset) return false;
  crypto::wipe(plain->data(), plain->size());
  subsets_.insert_or_assign(centre, *subset);
  for (auto& [neighbour, all] : heard_) {
    for (auto& [origin, heard] : all) {
      if (heard.path_to_keys.empty() || heard.path_to_keys.back() != centre) continue;
      validate(neighbour, origin, heard);
      const bool lacks_another = !heard.path_to_keys.empty() && heard.path_to_keys.back() != centre;
      if (lacks_another && validator().needed(neighbour, origin).is_finite())
        request_proof(neighbour, origin);
    }
    report_findings(neighbour);
  }
  return true;
}

// The route stays refused until the neighbour sends another chain for it.
void Symmetric::on_hop_mismatch(RouterId neighbour, RouterId origin, int hops) {
  const auto heard = heard_[neighbour].find(origin);
  if (heard == heard_[neighbour].end()) return;
  heard->second.finding = {.error = fmt::format("packets sent that way take {} hops", hops)};
  report_findings(neighbour);
}

Reception Symmetric::process_message(const Message& message) {
  const Reception reception = queries_.receive(message);
  return reception == Reception::not_mine ? hop_queries_.receive(message) : reception;
}

void Symmetric::advance() {
  queries_.advance();
  hop_queries_.advance();
}

}  // namespace verip::symmetric
