// The base class of the schemes whose papers add fields to RIP's updates: pair, implicit-path,
// s-dv, symmetric and auxiliary. Those fields, the route attributes, travel on the side channel
// (AttributeSync). A scheme builds ours in attributes_for(), and turns a neighbour's into proved
// distances in process_attributes(). ProofValidator then checks RIP's metrics against those.
#pragma once

#include "defence/published/shared/attribute_sync.hpp"
#include "defence/published/shared/proof_validator.hpp"
#include "defence/published/shared/requirements.hpp"
#include "defence/published/shared/router_routes.hpp"
#include "defence/shared/alert_limiter.hpp"

namespace verip {

// What a neighbour's attributes show about its distance to one router.
struct Finding {
  Metric proved;
  std::string error;  // If nothing is proved: the end of "it claims this, but ...".

  friend bool operator==(const Finding&, const Finding&) = default;
};
using Findings = std::map<RouterId, Finding>;

class AttributeDefence : public virtual Defence, protected ProofSource, AttributeSync::Client {
 public:
  struct Options {
    Protocol protocol{};
    PlainRouters plain_routers = PlainRouters::accept;
    bool exact = true;  // See ProofValidator::Rules.
    AttributeSync::Protection protection = AttributeSync::Protection::none;
  };

  Verdict judge(const Claim& claim) override { return validator_.judge(claim); }
  void on_neighbour_found(const Neighbour& neighbour) override;
  void on_neighbour_lost(const Neighbour& neighbour) override;
  void on_route_changed(const Prefix& prefix);
  void on_timer() override;
  Reception on_message(const Message& message) override;

 protected:
  AttributeDefence(DefenceContext& context, const Options& options);

  // Before attributes_for() is called for each neighbour.
  virtual void prepare() {}
  virtual RouteAttributes attributes_for(RouterId receiver) = 0;
  // Must call set_findings(). False if the attributes are malformed. A lost neighbour's are empty.
  virtual bool process_attributes(RouterId neighbour, const RouteAttributes& attributes) = 0;
  // The scheme's own records and timers.
  virtual Reception process_message(const Message& /*message*/) { return Reception::not_mine; }
  virtual void advance() {}

  Metric proved(RouterId neighbour, RouterId origin) const override;
  std::string proof_error(RouterId neighbour, RouterId origin) const override;
  void request_proof(RouterId neighbour, RouterId /*origin*/) override { sync_.ask(neighbour); }

  void set_findings(RouterId neighbour, Findings findings);
  // Schedules attributes_for() for every neighbour.
  void republish();

  DefenceContext& context() const { return context_; }
  const Manifest& manifest() const { return context_.manifest(); }
  RouterId self() const { return context_.self(); }
  const RouteAttributes& attributes_of(RouterId neighbour) const {
    return sync_.attributes_of(neighbour);
  }
  ReliableChannel& channel() { return channel_; }
  const ProofValidator& validator() const { return validator_; }
  AlertLimiter& alert_limiter() { return alert_limiter_; }

 private:
  bool on_attributes(RouterId neighbour, const RouteAttributes& attributes) override;
  void on_resync_request(RouterId /*neighbour*/) override { republish(); }

  DefenceContext& context_;
  ReliableChannel channel_;
  AttributeSync sync_;
  ProofValidator validator_;
  AlertLimiter alert_limiter_;
  std::map<RouterId, Findings> findings_;
  std::map<RouterId, TokenBucket> reading_budgets_;
  std::set<RouterId> unread_;
  Time next_publication_ = never;
  TokenBucket publication_budget_{64, 100ms};
};

// A scheme's DefenceKind::configure. It refuses configurations whose metrics cannot be added up.
template <typename Scheme>
DefenceFactory configure_attribute_defence(const Field& table, const RouterConfig& router) {
  const auto settings = Scheme::read_settings(table, router);
  require_exact_metrics(Scheme::name, table, router);
  require_router_addresses(Scheme::name, table, router);
  return
      [settings](DefenceContext& context) { return std::make_unique<Scheme>(context, settings); };
}

}  // namespace verip
