#include "defence/published/shared/attribute_defence.hpp"

#include "defence/shared/suspects.hpp"

namespace verip {
namespace {

// Shorter than a triggered update's delay, so that the attributes arrive first.
constexpr Duration publication_delay = 5ms;
// RFC 2453 damps a triggered update for up to 5 s.
constexpr Duration damping_time = 6s;

}  // namespace

AttributeDefence::AttributeDefence(DefenceContext& context, const Options& options)
    : context_(context),
      channel_(context, options.protocol, ReliableChannel::Delivery::acknowledged),
      sync_(context, channel_, options.protection, *this),
      validator_(
          context, *this,
          {options.plain_routers, convergence_time(context.config()), damping_time, options.exact}),
      alert_limiter_(context) {
  context.hooks().route_changed.add([this](const Prefix& prefix) { on_route_changed(prefix); });
  context_.wake_by(context_.now());
}

void AttributeDefence::on_neighbour_found(const Neighbour& neighbour) {
  channel_.add(neighbour);
  republish();
}

void AttributeDefence::on_neighbour_lost(const Neighbour& neighbour) {
  channel_.remove(neighbour);
  validator_.forget(neighbour);
  republish();
  if (!neighbour.router || std::ranges::count(channel_.routers(), *neighbour.router) != 0) return;
  sync_.forget(*neighbour.router);
  process_attributes(*neighbour.router, {});
}

void AttributeDefence::on_route_changed(const Prefix& prefix) {
  if (next_publication_ == never && router_with_address(manifest(), prefix)) republish();
}

void AttributeDefence::republish() {
  next_publication_ = std::min(next_publication_, std::max(context_.now() + publication_delay,
                                                           publication_budget_.ready_at()));
  context_.wake_by(next_publication_);
}

void AttributeDefence::on_timer() {
  for (const RouterId neighbour : std::exchange(unread_, {}))
    on_attributes(neighbour, attributes_of(neighbour));
  validator_.advance();
  advance();
  if (context_.now() >= next_publication_) {
    next_publication_ = never;
    publication_budget_.take(context_.now());
    prepare();
    for (const RouterId receiver : channel_.routers())
      sync_.publish(receiver, attributes_for(receiver));
  }
  sync_.advance();
  channel_.advance();
  context_.wake_by(next_publication_);
}

// The scheme goes first: its messages may be from distant routers, which the channel rejects.
Reception AttributeDefence::on_message(const Message& message) {
  if (const Reception reception = process_message(message); reception != Reception::not_mine)
    return reception;
  if (const auto reception = channel_.receive(message)) return *reception;
  return sync_.receive(message);
}

bool AttributeDefence::on_attributes(RouterId neighbour, const RouteAttributes& attributes) {
  // Rate-limited, since processing costs in proportion to the network, however little changed.
  TokenBucket& budget = reading_budgets_.try_emplace(neighbour, 128, 50ms).first->second;
  if (!budget.take(context_.now())) {
    unread_.insert(neighbour);
    context_.wake_by(budget.ready_at());
    return true;
  }
  republish();
  return process_attributes(neighbour, attributes);
}

void AttributeDefence::set_findings(RouterId neighbour, Findings findings) {
  Findings& current = findings_[neighbour];
  std::swap(current, findings);
  for (const auto& [origin, finding] : current) {
    const auto old = findings.extract(origin);
    if (!old || old.mapped() != finding) validator_.proofs_changed(origin);
  }
  for (const auto& [origin, finding] : findings) validator_.proofs_changed(origin);
}

// A neighbour's own prefixes need no proof: RIP's authentication identifies the sender.
Metric AttributeDefence::proved(RouterId neighbour, RouterId origin) const {
  if (neighbour == origin) return Metric::connected();
  const auto findings = findings_.find(neighbour);
  if (findings == findings_.end()) return Metric::infinity();
  const auto found = findings->second.find(origin);
  return found == findings->second.end() ? Metric::infinity() : found->second.proved;
}

std::string AttributeDefence::proof_error(RouterId neighbour, RouterId origin) const {
  const auto findings = findings_.find(neighbour);
  if (findings == findings_.end() || !findings->second.contains(origin)) return {};
  return findings->second.at(origin).error;
}

}  // namespace verip
