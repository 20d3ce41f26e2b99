// Every router's TESLA keys: using and disclosing our own, and learning and passing on the others'.
#pragma once

#include <set>

#include "defence/published/path_mac/messages.hpp"

namespace verip::path_mac {

class KeyRing {
 public:
  struct Chain {
    crypto::TeslaReceiver receiver;
    Duration period{};  // Between its owner's beacons.
  };

  class Client {
   public:
    virtual ~Client() = default;

    // A router, maybe this one, has started and can sign from that moment.
    virtual void on_start(WallTime moment) = 0;
    virtual void on_key(RouterId owner, ByteView record) = 0;
    virtual void on_forged_key(RouterId sender, RouterId owner) = 0;
  };

  KeyRing(DefenceContext& context, const Settings& settings, ReliableChannel& channel,
          Client& client);

  // Adds this router to the path, and sees to the key's disclosure. False if it is too late.
  bool sign(Beacon& beacon);
  // The chain that holds a router's key for that moment, or null.
  Chain* chain_for(RouterId router, WallTime sent);

  Anchors& anchors() { return anchors_; }
  Reception receive(const Message& message);
  void advance();

 private:
  bool adopt(const Anchor& anchor);
  void renew();
  void disclose();
  bool process_key(RouterId sender, const Disclosure& disclosure);

  DefenceContext& context_;
  Settings settings_;
  ReliableChannel& channel_;
  Client& client_;
  Anchors anchors_;
  std::map<RouterId, std::map<Generation, Chain>> chains_;
  std::map<Generation, crypto::TeslaSender> own_;
  std::set<std::pair<WallTime, Generation>> undisclosed_;
  std::map<RouterId, TokenBucket> forgeries_;  // By sender.
  Time next_renewal_;
};

}  // namespace verip::path_mac
