// BFD's parser, and its sessions under any series of packets.
#include "fuzz/targets.hpp"
#include "router/bfd/sessions.hpp"

namespace verip {
namespace {

const bfd::PeerId fuzzed_peer{InterfaceId{1}, Address::ipv4(0x0A000002)};

// By the input's first byte: no key, a key, or a meticulous one.
std::vector<bfd::Key> keys_for(std::uint8_t choice) {
  if (choice % 3 == 0) return {};
  return {{wire::KeyId{1}, choice % 3 == 2, {'k', 'e', 'y'}}};
}

// After the first byte come steps: milliseconds (1), whether to make the packet the session's (1),
// a length (1) and a packet. No fuzzer could guess a discriminator or a digest.
bool play_bfd_packets(ByteView input) {
  ByteReader reader(input);
  const std::vector<bfd::Key> keys = keys_for(reader.u8());
  std::size_t sent = 0;
  bfd::Sessions sessions(
      [&](const Datagram& datagram) {
        bfd::ControlPacket packet;
        const bfd::Key* key = nullptr;
        require(bfd::parse_packet(datagram.payload, packet) == wire::DropReason::none &&
                    bfd::authenticate(datagram.payload, keys, key) == wire::DropReason::none,
                "what is sent is valid");
        require(!packet.poll || !packet.final, "no packet has both Poll and Final");
        require(++sent < 100, "a step causes only a few packets");
      },
      1);
  Time now;
  sessions.start({fuzzed_peer, {}, {100ms, 3, keys}}, now);
  const bfd::Session& session = sessions.all().begin()->second;
  bool was_up = false;
  while (!reader.at_end()) {
    sent = 0;
    const Time end = now + 8ms * reader.u8();
    while (sessions.deadline() <= end) sessions.advance(now = std::max(now, sessions.deadline()));
    now = end;

    const bool is_adapted = reader.u8() % 2 == 1;
    const ByteView given = reader.take(reader.u8());
    Bytes payload(given.begin(), given.end());
    bfd::ControlPacket packet;
    if (is_adapted && bfd::parse_packet(payload, packet) == wire::DropReason::none) {
      packet.yours = session.discriminator();
      payload = bfd::build_packet(packet, keys.empty() ? nullptr : keys.data());
    }
    const bfd::State before = session.state();
    const wire::DropReason reason = sessions.receive({.interface = fuzzed_peer.interface,
                                                      .source = fuzzed_peer.address,
                                                      .ttl = 255,
                                                      .payload = payload},
                                                     now);
    require(reason == wire::DropReason::none || session.state() == before,
            "a dropped packet changes nothing");
    require(sessions.all().size() == 1, "no packet makes or ends a session");
    was_up = was_up || session.state() == bfd::State::up;
    sessions.take_events();
  }
  return was_up;
}

std::vector<Bytes> bfd_seeds() {
  std::vector<Bytes> seeds;
  for (std::uint8_t choice = 0; choice < 3; ++choice) {
    const std::vector<bfd::Key> keys = keys_for(choice);
    ByteWriter seed;
    seed.u8(choice);
    std::uint32_t sequence = 0;
    for (const bfd::State state :
         {bfd::State::down, bfd::State::up, bfd::State::up, bfd::State::admin_down}) {
      const Bytes packet = bfd::build_packet({.state = state,
                                              .final = true,
                                              .detect_multiplier = 3,
                                              .mine = bfd::Discriminator{5},
                                              .yours = bfd::Discriminator{6},
                                              .desired_min_tx = 100ms,
                                              .required_min_rx = 100ms,
                                              .sequence = ++sequence},
                                             keys.empty() ? nullptr : keys.data());
      seed.u8(10).u8(1).u8(static_cast<std::uint8_t>(packet.size())).bytes(packet);
    }
    seeds.push_back(seed.take());
  }
  return seeds;
}

}  // namespace

FuzzTarget bfd_target() { return {"bfd", play_bfd_packets, bfd_seeds}; }

}  // namespace verip
