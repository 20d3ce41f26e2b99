// Babakhouya, Challal, Bouabdallah and Gharout's S-DV, as Lück's thesis describes it (§3.6). An
// ordinary router names the first trusted router on each route, its predecessor. A trusted receiver
// asks that router for two distances, which must add up to the claim. See docs/defences/s-dv.md.
#pragma once

#include "defence/published/s_dv/rules.hpp"
#include "defence/published/shared/attribute_defence.hpp"
#include "defence/published/shared/queries.hpp"

namespace verip::s_dv {

DefenceKind kind();

struct Settings {
  enum class Indicator : std::uint8_t { smoothed, printed, off };

  Indicator indicator = Indicator::smoothed;
  std::map<RouterId, double> attack_probability;
  Duration query_timeout = 1s;
  PlainRouters plain_routers{};
};

// An ordinary router's route to one router. Trusted routers send none.
//   | metric 1 | predecessor 8, if there is one |
struct Attribute {
  Metric metric;
  std::optional<wire::NameHash> predecessor;  // The first trusted router on the way.

  Bytes encode() const;
  friend bool operator==(const Attribute&, const Attribute&) = default;
};

class SDv : public AttributeDefence {
 public:
  static constexpr std::string_view name = "s-dv";
  static Settings read_settings(const Field& table, const RouterConfig& router);

  SDv(DefenceContext& context, const Settings& settings);

  Verdict judge(const Claim& claim) override;
  void on_neighbour_lost(const Neighbour& neighbour) override;

 protected:
  virtual Attribute attribute_for(RouterId receiver, RouterId destination) const;
  // For a distance reply.
  virtual Metric distance_to(RouterId router) const {
    return route_to_router(context(), router).metric;
  }
  bool is_trusted(RouterId router) const {
    return manifest().router(router).trusted && manifest().router(router).public_key;
  }

 private:
  struct Route {
    Attribute attribute;
    Finding finding;
    bool is_wanted = false;
  };

  RouteAttributes attributes_for(RouterId receiver) override;
  bool process_attributes(RouterId neighbour, const RouteAttributes& attributes) override;
  void request_proof(RouterId neighbour, RouterId origin) override;
  Reception process_message(const Message& message) override { return queries_.receive(message); }
  void advance() override;

  Finding check_self_consistency(RouterId neighbour, RouterId origin,
                                 const Attribute& attribute) const;
  void request_distances(RouterId neighbour);
  bool process_distances(RouterId neighbour, RouterId predecessor,
                         const std::map<RouterId, Attribute>& asked, std::optional<ByteView> reply);
  std::optional<Bytes> reply_to(ByteView request) const;
  void report_findings(RouterId neighbour);
  void rank(const Neighbour& neighbour);

  Settings settings_;
  Queries queries_;
  std::map<RouterId, std::map<RouterId, Route>> routes_;  // By ordinary neighbour and origin.
  std::set<RouterId> unasked_;                            // Neighbours with wanted routes.
  std::map<NeighbourId, History> history_;
  Time next_ranking_;
};

}  // namespace verip::s_dv
