// Bruhadeshwar et al.'s symmetric key techniques for RIP, as Lück's thesis describes them (§3.7). A
// router attests its metric to each destination with MACs, and attaches its next hop's attestation;
// the two must differ by one link. See docs/defences/symmetric.md.
#pragma once

#include "defence/published/shared/attribute_defence.hpp"
#include "defence/published/shared/queries.hpp"
#include "defence/published/symmetric/hop_queries.hpp"
#include "defence/published/symmetric/keys.hpp"

namespace verip::symmetric {

DefenceKind kind();

struct Settings {
  std::size_t attesters = 1;  // Earlier hops that must confirm a metric.
  int query_hops = 3;
  Duration query_timeout = 1s;
  PlainRouters plain_routers{};
};

class Symmetric : public AttributeDefence {
 public:
  static constexpr std::string_view name = "symmetric";
  static Settings read_settings(const Field& table, const RouterConfig& router);

  Symmetric(DefenceContext& context, const Settings& settings);

 protected:
  // Empty without a route, or without the next hop's attestation.
  virtual Chain chain_for(RouterId receiver, RouterId destination);
  bool process_attributes(RouterId neighbour, const RouteAttributes& attributes) override;

  // Our attestation, followed by as many of `others` as the `attesters` setting requires.
  Chain attest(RouterId destination, Metric metric, std::span<const Attestation> others);
  // Whether the metrics differ by the cost of a link between the signers, or by 1 if there is none.
  bool is_one_step(const Attestation& later, const Attestation& earlier) const;
  const Settings& settings() const { return settings_; }

  struct Heard {
    Chain chain;
    Finding finding;
    std::vector<RouterId> path_to_keys;  // To the first attester whose keys we lack.
  };
  const std::map<RouterId, Heard>& heard_from(RouterId neighbour) { return heard_[neighbour]; }

 private:
  RouteAttributes attributes_for(RouterId receiver) override;
  void request_proof(RouterId neighbour, RouterId origin) override;
  Reception process_message(const Message& message) override;
  void advance() override;

  void validate(RouterId neighbour, RouterId origin, Heard& heard) const;
  std::string check_arithmetic(RouterId neighbour, RouterId origin, const Chain& chain) const;
  bool process_keys(RouterId centre, std::optional<ByteView> answer);
  void on_hop_mismatch(RouterId neighbour, RouterId origin, int hops);
  void report_findings(RouterId neighbour);

  Settings settings_;
  std::optional<OwnKeys> keys_;
  Queries queries_;
  HopQueries hop_queries_;
  std::map<RouterId, Subset> subsets_;                   // By centre.
  std::map<RouterId, std::map<RouterId, Heard>> heard_;  // By neighbour and origin.
  std::map<RouterId, Attestation> own_;                  // The last for each destination.
};

}  // namespace verip::symmetric
