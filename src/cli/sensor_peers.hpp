// A live sensor's messages to and from the other sensors of the manifest.
#pragma once

#include "base/token_bucket.hpp"
#include "kernel/udp_socket.hpp"
#include "os/event_loop.hpp"
#include "sensor/pending_queries.hpp"

namespace verip {

inline constexpr std::uint16_t default_sensor_port = 5521;

// Datagrams use the side channel's format and pairwise keys, but no sequence numbers: an answer
// must echo a fresh nonce, and a replayed question only causes an answer to the real sensor.
class SensorPeers final : public sensor::SensorTransport {
 public:
  using Look = std::function<sensor::Answer(const sensor::Question&)>;

  // Throws Error if the key is not that sensor's.
  SensorPeers(const Manifest& manifest, const SensorDescription& self,
              const crypto::PrivateKey& key, std::uint16_t port, Duration interval, EventLoop& loop,
              Look look);

  sensor::PendingQueries& pending_queries() { return pending_queries_; }
  std::uint64_t bad_messages() const { return bad_messages_; }

 private:
  struct Peer {
    Address address;
    LinkId link{};
    crypto::Hmac key;
    TokenBucket budget{8192, 500us};
  };

  bool has_sensor(LinkId link) const override;
  std::optional<sensor::Answer> answer_locally(const sensor::Question& question) const override;
  void send(const sensor::Question& question, ByteView record) override;
  std::uint64_t nonce() override;
  void send_to(wire::NameHash name, const Peer& peer, const wire::Record& record);
  bool receive(ByteView datagram);

  const Manifest& manifest_;
  wire::NameHash name_;
  Address address_;
  std::optional<LinkId> link_;
  std::uint16_t port_;
  Look look_;
  std::map<wire::NameHash, Peer> peers_;
  UdpSocket socket_;
  sensor::PendingQueries pending_queries_;
  std::uint64_t bad_messages_ = 0;
};

}  // namespace verip
