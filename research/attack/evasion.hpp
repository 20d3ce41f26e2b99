#pragma once

#include "document/field.hpp"
#include "router/defence_context.hpp"

namespace verip {

class Attacker;

// What an attacker does with a UDP datagram that it should forward.
enum class ForwardingAction : std::uint8_t { none, drop, forge_reply, rewrite_ttl };

// What an attacker runs in place of one defence. It checks nothing, speaks the defence's protocol
// to back its lies, and knows which lies the defence accepts. evasions/ has one for each defence.
class Evasion : public virtual Defence {
 public:
  Verdict judge(const Claim& /*claim*/) override { return Verdict::accept(); }

  // Whether a neighbour that enforces the defence would take this entry from the attacker.
  virtual bool passes(RouterId receiver, const wire::Entry& entry) = 0;
  virtual void on_attack_begun() {}
  // The attacker has begun to send this false entry. Metric 16 means that it has stopped.
  virtual void on_lie(RouterId /*receiver*/, const wire::Entry& /*entry*/) {}
  virtual ForwardingAction forwarding_action(std::uint16_t /*port*/) const {
    return ForwardingAction::none;
  }
  // Whether the path from that neighbour to that address may be under test, so that an on-off
  // blackhole should deliver for now.
  virtual bool is_being_probed(RouterId /*sender*/, const Address& /*destination*/) const {
    return false;
  }
  // Sends one burst of the messages that cost the defence most.
  virtual void flood() {}
};

struct EvasionSetting {
  Attacker& attacker;
  DefenceContext& context;
  Field settings;
};

std::unique_ptr<Evasion> evade_topology(const EvasionSetting& setting);
std::unique_ptr<Evasion> evade_strict(const EvasionSetting& setting);
std::unique_ptr<Evasion> evade_s_rip(const EvasionSetting& setting);
std::unique_ptr<Evasion> evade_sead(const EvasionSetting& setting);
std::unique_ptr<Evasion> evade_path_mac(const EvasionSetting& setting);
std::unique_ptr<Evasion> evade_probes(const EvasionSetting& setting);
std::unique_ptr<Evasion> evade_pair(const EvasionSetting& setting);
std::unique_ptr<Evasion> evade_implicit_path(const EvasionSetting& setting);
std::unique_ptr<Evasion> evade_s_dv(const EvasionSetting& setting);
std::unique_ptr<Evasion> evade_symmetric(const EvasionSetting& setting);
std::unique_ptr<Evasion> evade_auxiliary(const EvasionSetting& setting);
std::unique_ptr<Evasion> evade_sensors(const EvasionSetting& setting);

// Every registered defence must have one, or it would be measured against a weakened attacker.
std::unique_ptr<Evasion> make_evasion(std::string_view defence, const EvasionSetting& setting);

}  // namespace verip
