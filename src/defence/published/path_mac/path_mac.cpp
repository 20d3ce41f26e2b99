#include "defence/published/path_mac/path_mac.hpp"

#include "base/format.hpp"
#include "defence/published/path_mac/beacons.hpp"
#include "defence/published/shared/requirements.hpp"
#include "defence/shared/alert_limiter.hpp"

namespace verip::path_mac {
namespace {

class PathMac final : public Defence, Beacons::Client {
 public:
  // A claim over a new link waits for the next beacon and its keys; one beacon may be lost.
  PathMac(DefenceContext& context, const Settings& settings)
      : context_(context),
        beacons_(context, settings, *this),
        validator_(context, beacons_,
                   {settings.plain_routers,
                    2 * settings.period + settings.disclosure_delay() + settings.start_delay()}),
        alert_limiter_(context) {}

  Verdict judge(const Claim& claim) override { return validator_.judge(claim); }
  void on_neighbour_found(const Neighbour& neighbour) override { beacons_.add(neighbour); }
  void on_neighbour_lost(const Neighbour& neighbour) override {
    beacons_.remove(neighbour);
    validator_.forget(neighbour);
  }
  void on_timer() override {
    validator_.advance();
    beacons_.advance();
  }
  Reception on_message(const Message& message) override { return beacons_.receive(message); }

 private:
  void on_proofs_changed(RouterId origin) override { validator_.proofs_changed(origin); }

  // The forger is on the path: an honest router takes only a beacon that ends with its sender.
  void on_forged_beacon(const Path& path, Metric metric) override {
    alert_limiter_.report(path.back(), path.front(), metric,
                          fmt::format("the authenticator of the path {} is false",
                                      fmt::join(context_.manifest().names(path), " - ")),
                          {path.rbegin(), path.rend()});
  }

  void on_forged_key(RouterId sender, RouterId owner) override {
    const Manifest& manifest = context_.manifest();
    alert_limiter_.report(sender, owner, Metric::infinity(),
                          fmt::format("{} sent a key that is not in the chain of {}",
                                      manifest.name(sender), manifest.name(owner)),
                          {sender});
  }

  DefenceContext& context_;
  Beacons beacons_;
  ProofValidator validator_;
  AlertLimiter alert_limiter_;
};

DefenceFactory configure(const Field& table, const RouterConfig& router) {
  return [settings = read_settings(table, router)](DefenceContext& context) {
    return std::make_unique<PathMac>(context, settings);
  };
}

}  // namespace

DefenceKind kind() {
  return keyed_kind(
      "path-mac", "authenticate each route's whole path with one cumulative TESLA MAC", configure);
}

}  // namespace verip::path_mac
