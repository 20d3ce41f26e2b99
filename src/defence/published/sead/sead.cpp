#include "defence/published/sead/sead.hpp"

#include "base/format.hpp"
#include "defence/published/sead/relay.hpp"
#include "defence/published/shared/requirements.hpp"
#include "defence/shared/alert_limiter.hpp"

namespace verip::sead {
namespace {

class Sead final : public Defence, Relay::Client {
 public:
  Sead(DefenceContext& context, const Settings& settings)
      : context_(context),
        relay_(context, settings, *this),
        validator_(context, relay_,
                   {settings.plain_routers, settings.period * (settings.hold_for + 1)}),
        alert_limiter_(context) {}

  Verdict judge(const Claim& claim) override { return validator_.judge(claim); }
  void on_neighbour_found(const Neighbour& neighbour) override { relay_.add(neighbour); }
  void on_neighbour_lost(const Neighbour& neighbour) override {
    relay_.remove(neighbour);
    validator_.forget(neighbour);
  }
  void on_timer() override {
    validator_.advance();
    relay_.advance();
  }
  Reception on_message(const Message& message) override { return relay_.receive(message); }

 private:
  Metric needed(RouterId neighbour, RouterId origin) const override {
    return validator_.needed(neighbour, origin);
  }
  void on_proofs_changed(RouterId origin) override { validator_.proofs_changed(origin); }

  // A router makes its own proofs, and only from ones that it has checked.
  void on_forgery(RouterId sender, RouterId origin, const Proof& proof) override {
    const Manifest& manifest = context_.manifest();
    alert_limiter_.report(
        sender, origin, proof.metric,
        fmt::format("{} sent a proof of metric {} to {} that does not lead to its anchor",
                    manifest.name(sender), proof.metric, manifest.name(origin)),
        {sender});
  }

  DefenceContext& context_;
  Relay relay_;
  ProofValidator validator_;
  AlertLimiter alert_limiter_;
};

template <Protocol Which>
DefenceFactory configure(const Field& table, const RouterConfig& router) {
  return [settings = read_settings(Which, table, router)](DefenceContext& context) {
    return std::make_unique<Sead>(context, settings);
  };
}

}  // namespace

DefenceKind kind() {
  return keyed_kind("sead", "authenticate sequence numbers and metrics with one-way chains",
                    configure<Protocol::sead>);
}

DefenceKind tree_kind() {
  return keyed_kind("sead-tree",
                    "sead with hash tree chains and skiplists: no same-distance fraud, no rushing",
                    configure<Protocol::sead_tree>);
}

}  // namespace verip::sead
