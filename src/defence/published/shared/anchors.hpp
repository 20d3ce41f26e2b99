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

// Numbers a router's hash chains: each new chain has a higher generation.
enum class Generation : std::uint64_t {};

struct Anchor {
  RouterId owner{};
  Generation generation{};
  ByteView parameters;      // Opaque here: the anchor's value and the chain's shape.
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

  // Called for each new, authentic anchor, ours too. Returns false if its parameters are invalid.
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
  // A signed anchor. A renewal appends the one-time signature of the previous chain.
  //   | owner 8 | generation 8 | is renewal 1 | renewal key 16 | size 2 | parameters | Ed25519 64 |
  struct Certificate {
    Generation generation{};
    crypto::ChainValue renewal_key;
    Bytes record;
  };
  struct Owner {
    std::vector<Certificate> certificates;  // Oldest first.
    // Limits how fast a router that keeps restarting can have its anchors flooded.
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
