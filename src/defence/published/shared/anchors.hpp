// The anchors of every router's hash chains: issuing our own, and passing on the others'.
//
// A chain's seed is drawn anew and never stored, so no value and no one-time key outlives its
// process. Only the generation is stored, before anything of the chain is released. An anchor is
// signed with its owner's key, and also by the chain before it (Hu, Perrig and Johnson, §4.9),
// which spares those who know that chain the public-key operation.
#pragma once

#include <functional>

#include "defence/shared/reliable_channel.hpp"
#include "document/field.hpp"
#include "verip/crypto/renewal.hpp"

namespace verip {

// Rises with each of a router's chains.
enum class Generation : std::uint64_t {};

struct Anchor {
  RouterId owner{};
  Generation generation{};
  ByteView parameters;      // The defence's own: the anchor's value, and the chain's shape.
  bool is_renewal = false;  // Otherwise its owner has just started.
};

// The `hash` key of a defence's table.
crypto::Backend read_backend(const Field& table);
crypto::Backend read_backend(ByteReader& reader);

class Anchors {
 public:
  static constexpr std::size_t max_parameters_size = 480;
  // The newest, and the one before, which may still be in use.
  static constexpr std::size_t generations_kept = 2;

  // Is given each new and authentic anchor, our own too. False if the terms make no sense.
  using Adopt = std::function<bool(const Anchor&)>;

  struct NewChain {
    Generation generation{};
    crypto::Seed seed;
  };

  Anchors(DefenceContext& context, ReliableChannel& channel, Adopt adopt)
      : context_(context), channel_(channel), adopt_(std::move(adopt)) {}

  crypto::Domain domain(RouterId owner, Generation generation, crypto::Backend backend) const;

  // Empty, with a warning, if the generation cannot be stored.
  std::optional<NewChain> start_chain();
  void publish(const NewChain& new_chain, ByteView parameters);

  void send(RouterId to, RouterId owner);
  void send_all(RouterId to);
  void request(RouterId from, RouterId owner);
  Reception receive(const Message& message);

 private:
  struct Certificate {
    Generation generation{};
    crypto::ChainValue renewal_key;
    Bytes record;
  };
  struct Owner {
    std::vector<Certificate> certificates;  // Oldest first.
    // A router that starts afresh without end must not keep the network busy.
    TokenBucket budget{32, 100ms};
  };

  bool process_certificate(RouterId sender, ByteView record);
  bool store(const Anchor& anchor, const crypto::ChainValue& renewal_key, ByteView record);

  DefenceContext& context_;
  ReliableChannel& channel_;
  Adopt adopt_;
  std::map<RouterId, Owner> owners_;
  std::map<RouterId, TokenBucket> forgeries_;  // By sender.
  std::optional<crypto::RenewalKeys> renewal_keys_;
};

// Checking a forgery is costly, and no honest neighbour sends one. After a few, a neighbour's
// records are checked only at this rate.
inline constexpr TokenBucket forgery_allowance{16, 100ms};

}  // namespace verip
