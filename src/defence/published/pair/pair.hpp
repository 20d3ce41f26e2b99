// Chakrabarti and Manimaran's PAIR, as Lück's thesis describes it (§3.4). See
// docs/defences/pair.md.
#pragma once

#include "defence/published/pair/tree.hpp"
#include "defence/published/shared/annotator.hpp"

namespace verip::pair {

DefenceKind kind();

struct Settings {
  bool path_sums = true;  // Otherwise Smith's hop lengths.
  bool recovery = true;
  PlainRouters plain_routers{};
};

class Pair : public Annotator {
 public:
  static constexpr std::string_view name = "pair";
  static Settings read_settings(const Field& table, const RouterConfig& router);

  Pair(DefenceContext& context, const Settings& settings)
      : Annotator(context, {Protocol::pair, settings.plain_routers, false}), settings_(settings) {}

  Verdict judge(const Claim& claim) override;

 protected:
  void prepare() override;
  RouteAttributes notes_for(RouterId /*listener*/) override { return notes_about(own_); }

  const Tree& own_tree() const { return own_; }
  void restate(Tree& tree) const {
    tree.state(settings_.path_sums ? tree.path_sums() : tree.hop_lengths());
  }
  static RouteAttributes notes_about(const Tree& tree);

 private:
  struct Heard {
    Tree tree;        // As repaired.
    Numbers lengths;  // Likewise.
    Numbers before_repair;
    bool is_refused = false;
  };

  bool read(RouterId neighbour, const RouteAttributes& notes) override;
  std::string fault(RouterId neighbour, RouterId origin) const override;
  void examine(RouterId neighbour, Heard& heard);

  Settings settings_;
  Tree own_;
  std::map<RouterId, Heard> heard_;
};

}  // namespace verip::pair
