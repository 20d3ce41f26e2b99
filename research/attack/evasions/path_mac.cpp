#include "defence/published/path_mac/beacons.hpp"
#include "research/attack/attacker.hpp"

namespace verip {
namespace {

// No hop can be removed from a beacon while its keys are secret. The attacker can only forge late:
// once an origin has disclosed its key, anyone can make a beacon that comes straight from there.
class PathMacEvasion final : public Evasion, path_mac::Beacons::Client {
 public:
  explicit PathMacEvasion(const EvasionSetting& setting)
      : attacker_(setting.attacker),
        context_(setting.context),
        settings_(path_mac::read_settings(setting.settings, context_.config())),
        deployment_(context_.manifest(), settings_.plain_routers),
        beacons_(context_, settings_, *this) {}

  void on_neighbour_found(const Neighbour& neighbour) override { beacons_.add(neighbour); }
  void on_neighbour_lost(const Neighbour& neighbour) override { beacons_.remove(neighbour); }
  // Repeats the disclosed keys: a receiver whose clock is slow enough to accept a late beacon also
  // rejects those keys at first, as too early.
  void on_timer() override {
    beacons_.advance();
    if (!is_late_forger() || context_.now() < next_repeat_) return;
    next_repeat_ = context_.now() + settings_.period / 2;
    for (const auto& [owner, record] : disclosures_)
      beacons_.channel().post_to_all(path_mac::Kind::key, record);
  }

  Reception on_message(const Message& message) override {
    if (message.record.type == record_type(Protocol::path_mac, path_mac::Kind::beacon)) {
      const auto beacon = path_mac::decode_beacon(message.record.value);
      const auto origin = beacon
                              ? context_.manifest().find(wire::NameHash{raw(beacon->path.nodes[0])})
                              : std::nullopt;
      if (beacon && origin) rounds_[*origin].insert(beacon->sent);
    }
    return beacons_.receive(message);
  }

  // Does not rely on late beacons, since the attacker cannot know the receiver's clock.
  bool passes(RouterId receiver, const wire::Entry& entry) override {
    const Manifest& manifest = context_.manifest();
    const std::vector<RouterId> owners = manifest.ownership().owners(entry.prefix);
    if (owners.empty()) return false;
    for (const RouterId owner : owners) {
      if (owner == context_.self()) return true;
      for (const RouterId neighbour : beacons_.channel().routers()) {
        if (beacons_.proved(neighbour, owner) + least_cost(manifest, context_.self(), neighbour) <=
            entry.metric)
          return true;
      }
    }
    return deployment_.exempts(receiver, context_.self(), entry.metric, owners);
  }

  // Short paths with false authenticators, to crowd the true ones out.
  void flood() override {
    const Manifest& manifest = context_.manifest();
    const WallTime now = std::chrono::floor<std::chrono::seconds>(context_.wall_time());
    for (const RouterId origin : manifest.routers()) {
      if (!attacker_.aims_at(origin)) continue;
      const path_mac::Beacon forged{
          now,
          {{path_mac::node_of(manifest, origin), path_mac::node_of(manifest, context_.self())}}};
      beacons_.channel().post_to_all(path_mac::Kind::beacon, path_mac::encode(forged));
    }
  }

 private:
  bool is_late_forger() const {
    return attacker_.uses(Tactic::rushing) || attacker_.uses(Tactic::replay);
  }

  void on_key(RouterId owner, ByteView record) override {
    disclosures_[owner].assign(record.begin(), record.end());
    if (owner != context_.self()) {
      forge_late_beacons(owner);
      return;
    }
    for (const RouterId origin : context_.manifest().routers()) forge_late_beacons(origin);
  }

  // The attacker's own hop is signed with its key for that time, whether disclosed or still secret.
  void forge_late_beacons(RouterId origin) {
    const Manifest& manifest = context_.manifest();
    const auto key_of = [this](RouterId router, WallTime sent) {
      const path_mac::KeyRing::Chain* chain = beacons_.keys().chain_for(router, sent);
      return chain ? chain->receiver.key(sent) : std::nullopt;
    };
    std::erase_if(rounds_[origin], [&](WallTime sent) {
      if (!attacker_.aims_at(origin) || !is_late_forger()) return true;
      const auto key = key_of(origin, sent);
      if (!key) return false;
      const crypto::NodeId first = path_mac::node_of(manifest, origin);
      const Bytes packet = ByteWriter()
                               .u64(sent.time_since_epoch().count())
                               .bytes(path_mac::immutable_part(first))
                               .take();
      path_mac::Beacon forged{sent};
      forged.path.extend(first, *key, packet);
      if (const auto own_key = key_of(context_.self(), sent)) {
        forged.path.extend(path_mac::node_of(manifest, context_.self()), *own_key, packet);
      } else if (!beacons_.keys().sign(forged)) {
        return false;
      }
      beacons_.channel().post_to_all(path_mac::Kind::beacon, path_mac::encode(forged));
      return true;
    });
  }

  const Attacker& attacker_;
  DefenceContext& context_;
  path_mac::Settings settings_;
  PartialDeployment deployment_;
  path_mac::Beacons beacons_;
  std::map<RouterId, std::set<WallTime>> rounds_;  // By origin: beacon times not yet forged.
  std::map<RouterId, Bytes> disclosures_;
  Time next_repeat_;
};

}  // namespace

std::unique_ptr<Evasion> evade_path_mac(const EvasionSetting& setting) {
  return std::make_unique<PathMacEvasion>(setting);
}

}  // namespace verip
