// Smith's implicit paths, as Lück's thesis describes them (§3.2). Each router signs its links, each
// naming a predecessor network. A receiver follows the predecessors back from a destination to its
// neighbour, and adds up the costs. See docs/defences/implicit-path.md.
#pragma once

#include "defence/published/implicit_path/link_database.hpp"
#include "defence/published/shared/attribute_defence.hpp"

namespace verip::implicit_path {

DefenceKind kind();

struct Settings {
  PlainRouters plain_routers{};
};

class ImplicitPath : public AttributeDefence {
 public:
  static constexpr std::string_view name = "implicit-path";
  static Settings read_settings(const Field& table, const RouterConfig& router);

  ImplicitPath(DefenceContext& context, const Settings& settings);

 protected:
  // Our path to one router.
  struct Path {
    LinkId link{};
    Metric cost;                   // Ours, on that link.
    std::vector<HopPointer> hops;  // From the destination back to the neighbour.

    Metric metric() const { return cost + length_of(hops); }
  };

  virtual std::optional<Path> path_to(RouterId router);
  virtual bool is_up(LinkId link) const;
  void prepare() override;
  RouteAttributes attributes_for(RouterId receiver) override;

  std::optional<Path> path_through(const Neighbour& neighbour, RouterId router) const;
  const LinkDatabase& database() const { return database_; }
  SignedLink own_link(Network destination, Network predecessor, Metric cost) const;

 private:
  struct OwnLink {
    bool is_up = false;
    std::uint64_t sequence = 0;
  };

  bool process_attributes(RouterId neighbour, const RouteAttributes& attributes) override;
  std::string proof_error(RouterId /*neighbour*/, RouterId /*origin*/) const override {
    return "has no unbroken path of signed links to it";
  }
  void judge_paths(RouterId neighbour);
  void detect_link_changes();
  const Bytes& signed_by_us(Network destination, Network predecessor, Metric cost);

  LinkDatabase database_;
  std::map<RouterId, Updates> updates_;
  std::uint64_t first_sequence_;
  std::uint64_t last_sequence_;
  std::map<Network, OwnLink> own_links_;
  std::map<std::tuple<Network, Network, Metric>, Bytes> signatures_;
  std::map<Network, Metric> first_hops_;  // The links that our routes leave by, and their costs.
  RouteAttributes chosen_;                // The attributes that all neighbours get.
};

}  // namespace verip::implicit_path
