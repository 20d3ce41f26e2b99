#include "cli/sensor_peers.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/sensor_options.hpp"
#include "router/side_channel.hpp"

namespace verip {

SensorPeers::SensorPeers(const Manifest& manifest, const SensorDescription& self,
                         const crypto::PrivateKey& key, std::uint16_t port, Duration interval,
                         EventLoop& loop, Look look)
    : manifest_(manifest),
      name_(wire::hash_name(self.name)),
      address_(self.address),
      link_(manifest.link_with(self.subnet)),
      port_(port),
      look_(std::move(look)),
      socket_(port, any_interface, self.address.family()),
      pending_queries_(manifest, *this, interval) {
  if (key.public_key() != self.public_key)
    throw Error(fmt::format("the manifest has another key for sensor {}; this one's is {}",
                            in_quotes(self.name), key.public_key()));
  for (const SensorDescription& other : manifest.description().sensors) {
    const auto shared = pairwise_key(key, other.public_key);
    const auto link = manifest.link_with(other.subnet);
    if (other.name != self.name && shared && link && other.address.family() == address_.family())
      peers_.emplace(wire::hash_name(other.name), Peer{other.address, *link, *shared});
  }
  loop.watch(socket_.fd(), EventLoop::Wait::readable, [this] {
    socket_.receive([this](const Datagram& datagram) {
      if (!receive(datagram.payload)) ++bad_messages_;
    });
  });
}

bool SensorPeers::has_sensor(LinkId link) const {
  return std::ranges::count(peers_, link, [](const auto& entry) { return entry.second.link; }) != 0;
}

std::optional<sensor::Answer> SensorPeers::answer_locally(const sensor::Question& question) const {
  return question.step.link == link_ ? std::optional(look_(question)) : std::nullopt;
}

void SensorPeers::send(const sensor::Question& question, ByteView record) {
  for (const auto& [name, peer] : peers_) {
    if (peer.link == question.step.link) send_to(name, peer, {sensor::question_record, record});
  }
}

std::uint64_t SensorPeers::nonce() { return secure_random_u64(); }

// A failed send is ignored: the question then times out like any other without an answer.
void SensorPeers::send_to(wire::NameHash name, const Peer& peer, const wire::Record& record) {
  const Bytes sealed = wire::seal_datagram({name_, name}, {&record, 1}, peer.key);
  socket_.send({.source = address_,
                .destination = peer.address,
                .source_port = port_,
                .destination_port = port_,
                .payload = sealed});
}

bool SensorPeers::receive(ByteView datagram) {
  wire::DatagramHeader header;
  std::vector<wire::Record> records;
  if (wire::peek_header(datagram, header) != wire::DropReason::none || header.receiver != name_)
    return false;
  const auto found = peers_.find(header.sender);
  if (found == peers_.end() ||
      wire::open_datagram(datagram, found->second.key, records) != wire::DropReason::none)
    return false;
  Peer& peer = found->second;
  const wire::Record& record = records[0];
  if (record.type == sensor::answer_record)
    return pending_queries_.process_answer(
        record.value, [&](LinkId link) { return link == peer.link; }, monotonic_now());
  if (record.type != sensor::question_record || !peer.budget.take(monotonic_now())) return false;
  const auto answer =
      sensor::answer_question(manifest_, record.value, [this](const sensor::Question& question) {
        return answer_locally(question).value_or(sensor::Answer());
      });
  if (answer) send_to(header.sender, peer, {sensor::answer_record, *answer});
  return answer.has_value();
}

}  // namespace verip
