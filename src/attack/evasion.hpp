#pragma once

#include "base/field.hpp"
#include "router/defence_context.hpp"

namespace verip {

class Attacker;

// What an attacker runs in place of one defence: it checks nothing, speaks the defence's protocol
// in support of its lies, and knows which lies the defence lets through.
class Evasion : public Defence {
 public:
  Verdict judge(const Claim& /*claim*/) override { return Verdict::accept(); }

  // Whether a neighbour that enforces the defence would take this entry from the attacker.
  virtual bool passes(RouterId listener, const wire::Entry& entry) = 0;
  // One burst of whatever costs the defence most.
  virtual void flood() {}
};

struct EvasionSetting {
  Attacker& attacker;
  DefenceContext& context;
  Field settings;
};

std::unique_ptr<Evasion> evade_topology(const EvasionSetting& setting);
std::unique_ptr<Evasion> evade_s_rip(const EvasionSetting& setting);
std::unique_ptr<Evasion> evade_sead(const EvasionSetting& setting);
std::unique_ptr<Evasion> evade_path_mac(const EvasionSetting& setting);

// Every registered defence must have one, or it would be measured against a weakened attacker.
std::unique_ptr<Evasion> make_evasion(std::string_view defence, const EvasionSetting& setting);

}  // namespace verip
