// SEAD's own exchange, beside RIP: each router issues sequence numbers, and every other passes on
// the best proof that it hears, made longer by the link's cost.
//
// Proofs are sent once, and not to a neighbour that has a better one. They are checked only if they
// are news or are needed. Whatever turns out to be missing is asked for.
#pragma once

#include "defence/published/sead/origin.hpp"
#include "defence/published/shared/proof_validator.hpp"

namespace verip::sead {

class Relay final : public ProofSource {
 public:
  class Client {
   public:
    virtual ~Client() = default;

    // The lowest metric that we would like this neighbour to prove; 16 for none.
    virtual Metric needed(RouterId neighbour, RouterId origin) const = 0;
    virtual void on_proofs_changed(RouterId /*origin*/) {}
    virtual void on_proof(RouterId /*sender*/, RouterId /*origin*/, const Proof& /*proof*/,
                          const Authenticator& /*authenticator*/) {}
    virtual void on_forgery(RouterId /*sender*/, RouterId /*origin*/, const Proof& /*proof*/) {}
  };

  Relay(DefenceContext& context, const Settings& settings, Client& client);

  Metric proved(RouterId neighbour, RouterId origin) const override;
  void request_proof(RouterId neighbour, RouterId origin) override;

  void add(const Neighbour& neighbour);
  void remove(const Neighbour& neighbour) { channel_.remove(neighbour); }
  Reception receive(const Message& message);
  void advance();

  const std::map<RouterId, Origin>& origins() const { return origins_; }
  ReliableChannel& channel() { return channel_; }

 private:
  bool adopt(const Anchor& anchor);
  void originate();
  Round& open_round(Origin& origin, const Number& number);
  void improve(RouterId origin, Round& round, Metric metric, Authenticator authenticator);
  bool process_proof(RouterId sender, RouterId origin_id, const Proof& proof);
  bool is_of_use(RouterId sender, RouterId origin, const Round& round, Metric metric) const;
  void answer(RouterId asker, RouterId origin, const Proof& request);
  void request(RouterId neighbour, RouterId origin, const Number& from, Metric metric);
  void send(RouterId to, RouterId origin, Round& round);
  void send_improved_proofs();
  void sweep(RouterId id, Origin& origin);

  DefenceContext& context_;
  Settings settings_;
  Client& client_;
  ReliableChannel channel_;
  Anchors anchors_;
  std::map<RouterId, Origin> origins_;
  std::optional<OwnChains> own_;
  Number own_next_;
  std::set<std::pair<RouterId, Number>> unsent_;
  std::map<RouterId, TokenBucket> forgeries_;  // By sender.
  Time next_number_;
  Time next_send_ = never;
  Time next_sweep_;
};

}  // namespace verip::sead
