#include "defence/published/s_rip/s_rip.hpp"

#include "research/attack/attacker.hpp"

namespace verip {
namespace {

using s_rip::Answer;
using s_rip::HighReputation;
using s_rip::Reply;

// S-RIP asks each router on the path for its metric and next hop. The attacker tells only the lies
// for which it can name a next hop that will confirm them, or that cannot be asked.
class SRipEvasion final : public Evasion, QueryRelay::Client {
 public:
  explicit SRipEvasion(const EvasionSetting& setting)
      : attacker_(setting.attacker),
        context_(setting.context),
        settings_(s_rip::read_settings(setting.settings)),
        query_relay_(context_, Protocol::s_rip, QueryRelay::Routing::strict,
                     2 * settings_.query_timeout, *this) {
    context_.hooks().route_changed.add([this](const Prefix& prefix) { on_route_changed(prefix); });
  }

  Reception on_message(const Message& message) override { return query_relay_.receive(message); }

  bool passes(RouterId receiver, const wire::Entry& entry) override {
    if (settings_.checks_are_off()) return true;
    const bool trusted_unasked = settings_.high_reputation == HighReputation::trust &&
                                 settings_.initial_reputation >= settings_.high_threshold;
    if (trusted_unasked && entry.metric > Metric::connected()) return true;
    // A route that has passed is not checked again while its metric stays the same.
    const auto checked = checked_.find({entry.prefix, receiver});
    return (checked != checked_.end() && checked->second == entry.metric) ||
           plausible_answer(receiver, entry);
  }

  // Before the attack, neighbours hear of every change, and so will check the route again.
  void on_route_changed(const Prefix& prefix) {
    if (!attacker_.has_begun())
      checked_.erase(checked_.lower_bound({prefix, RouterId()}),
                     checked_.upper_bound({prefix, RouterId{UINT32_MAX}}));
  }

 private:
  // An answer for the entry, with a next hop that will confirm it or is a plain router.
  std::optional<Answer> plausible_answer(RouterId receiver, const wire::Entry& entry) const {
    const Manifest& manifest = context_.manifest();
    if (manifest.ownership().owns(context_.self(), entry.prefix)) return Answer{entry.metric};
    for (const KnownRoute& offer : context_.offers(entry.prefix)) {
      const auto& router = offer.neighbour->router;
      if (offer.metric == entry.metric && router && *router != receiver &&
          !manifest.links_between(context_.self(), *router).empty())
        return Answer{entry.metric, manifest.name_hash(*router)};
    }
    if (settings_.plain_routers == PlainRouters::refuse) return std::nullopt;
    for (const LinkId id : manifest.links_of(context_.self())) {
      const LinkDescription& link = manifest.link(id);
      for (const LinkEnd& end : link.ends) {
        if (manifest.router(end.router).public_key || end.router == context_.self()) continue;
        const Metric least(manifest.ownership().owns(end.router, entry.prefix) ? 1 : 2);
        if (entry.metric >= least + link.end_of(context_.self())->cost)
          return Answer{entry.metric, manifest.name_hash(end.router)};
      }
    }
    return std::nullopt;
  }

  Answer answer_for(RouterId receiver, const Prefix& prefix) const {
    const Answer truth = s_rip::truthful_answer(context_, prefix);
    const auto lie = attacker_.lie_told(receiver, prefix);
    if (!lie) return truth;
    if (lie->metric == Metric::connected()) return {lie->metric};

    const Manifest& manifest = context_.manifest();
    const std::vector<RouterId> owners = manifest.ownership().owners(prefix);
    const ClaimedNextHop claimed = attacker_.claimed_next_hop();
    if (claimed == ClaimedNextHop::fictional)
      return {lie->metric, wire::hash_name("a router that does not exist")};
    if (claimed == ClaimedNextHop::remote && !owners.empty())
      return {lie->metric, manifest.name_hash(owners[0])};
    const auto plausible = attacker_.plan().naive ? std::nullopt : plausible_answer(receiver, *lie);
    return plausible.value_or(Answer{lie->metric, truth.next_hop});
  }

  // A claim that is asked about a second time has been refused or forgotten.
  void note_check(RouterId receiver, const Prefix& prefix, Metric metric) {
    checked_.erase({prefix, receiver});
    if (metric.is_finite() && !attacker_.lie_told(receiver, prefix))
      checked_[{prefix, receiver}] = metric;
  }

  // The answer must match what the attacker advertised to the previous router on the path.
  std::optional<Bytes> answer(RouterId asker, ByteView question) override {
    const auto query = s_rip::decode_query(question);
    if (!query) return std::nullopt;
    const RouterId previous = context_.manifest().find(query->previous).value_or(context_.self());
    Reply reply{true};
    for (const Prefix& prefix : query->prefixes) {
      Answer& answer = reply.answers.emplace_back(answer_for(previous, prefix));
      if (attacker_.uses(Tactic::slander) && asker != previous)
        answer.metric = answer.metric + Metric(2);
      if (asker == previous) note_check(asker, prefix, answer.metric);
    }
    return encode(reply);
  }
  bool process_answer(RouterId /*sender*/, Nonce /*nonce*/, ByteView /*answer*/) override {
    return true;
  }

  const Attacker& attacker_;
  DefenceContext& context_;
  s_rip::Settings settings_;
  QueryRelay query_relay_;
  // The true metric that each neighbour last checked.
  std::map<std::pair<Prefix, RouterId>, Metric> checked_;
};

}  // namespace

std::unique_ptr<Evasion> evade_s_rip(const EvasionSetting& setting) {
  return std::make_unique<SRipEvasion>(setting);
}

}  // namespace verip
