// Chakrabarti and Manimaran's PAIR, as Lück's thesis describes it (§3.4). Each router sends its
// shortest-path tree with a path sum for each node. The receiver recomputes the sums, repairs a
// single change, and checks RIP's metrics against the tree. See docs/defences/pair.md.
#pragma once

#include "defence/published/pair/tree.hpp"
#include "defence/published/shared/attribute_defence.hpp"

namespace verip::pair {

DefenceKind kind();

struct Settings {
  bool path_sums = true;  // Otherwise Smith's hop lengths.
  bool recovery = true;
  PlainRouters plain_routers{};
};

class Pair : public AttributeDefence {
 public:
  static constexpr std::string_view name = "pair";
  static Settings read_settings(const Field& table, const RouterConfig& router);

  Pair(DefenceContext& context, const Settings& settings)
      : AttributeDefence(context, {Protocol::pair, settings.plain_routers, false}),
        settings_(settings) {}

  Verdict judge(const Claim& claim) override;

 protected:
  void prepare() override;
  RouteAttributes attributes_for(RouterId /*receiver*/) override { return encode_tree(own_); }

  const Tree& own_tree() const { return own_; }
  void recompute(Tree& tree) const {
    tree.state(settings_.path_sums ? tree.path_sums() : tree.hop_lengths());
  }
  // One attribute for each node:
  //   | predecessor 8 | cost 1 | path sum or hop length 4 |
  static RouteAttributes encode_tree(const Tree& tree);

 private:
  struct Heard {
    Tree tree;           // As repaired.
    NodeValues lengths;  // Hop lengths in the repaired tree.
    NodeValues before_repair;
    bool is_refused = false;
  };

  bool process_attributes(RouterId neighbour, const RouteAttributes& attributes) override;
  std::string proof_error(RouterId neighbour, RouterId origin) const override;
  void validate(RouterId neighbour, Heard& heard);

  Settings settings_;
  Tree own_;
  std::map<RouterId, Heard> heard_;
};

}  // namespace verip::pair
