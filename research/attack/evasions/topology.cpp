#include "research/attack/attacker.hpp"

namespace verip {
namespace {

// The manifest is no secret, so the attacker computes the receiver's lower bound for itself.
class TopologyEvasion final : public Evasion {
 public:
  explicit TopologyEvasion(const DefenceContext& context) : context_(context) {}

  bool passes(RouterId receiver, const wire::Entry& entry) override {
    const Manifest& manifest = context_.manifest();
    auto bound = bounds_.find(receiver);
    if (bound == bounds_.end())
      bound =
          bounds_.emplace(receiver, Distances::avoiding(manifest, context_.self(), receiver)).first;
    return entry.metric >= bound->second.to_nearest(manifest.ownership().owners(entry.prefix));
  }

 private:
  const DefenceContext& context_;
  std::map<RouterId, Distances> bounds_;
};

}  // namespace

std::unique_ptr<Evasion> evade_topology(const EvasionSetting& setting) {
  return std::make_unique<TopologyEvasion>(setting.context);
}

}  // namespace verip
