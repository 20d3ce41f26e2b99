#include "router/bfd_client.hpp"

namespace verip {
namespace {

// A unicast response that follows our request this closely is taken for its answer.
constexpr Duration answer_time = 500ms;

std::vector<Address> addresses_to_watch(const RipInterface& rip_interface) {
  std::vector<Address> addresses = rip_interface.config().neighbours;
  std::erase_if(addresses,
                [&](const Address& address) { return !rip_interface.is_on_link(address); });
  for (const auto& [address, neighbour] : rip_interface.neighbours) addresses.push_back(address);
  for (const auto& [address, failure] : rip_interface.bfd_failures) addresses.push_back(address);
  return addresses;
}

}  // namespace

void BfdClient::update_sessions() {
  if (std::exchange(links_version_, links_.version()) == links_.version()) return;
  std::map<bfd::PeerId, bfd::Peer> wanted;
  for (RipInterface* rip_interface : links_.rip_interfaces().all()) {
    const std::optional<bfd::Config>& config = rip_interface->config().bfd;
    if (!config) {
      if (!std::exchange(rip_interface->bfd_failures, {}).empty()) output_.open(*rip_interface);
      continue;
    }
    for (const Address& address : addresses_to_watch(*rip_interface)) {
      const bfd::PeerId id{rip_interface->interface_id(), address};
      if (peers_.contains(id) || peers_.size() < core_.config.limits.neighbours)
        wanted[id] = {id, rip_interface->local, *config};
    }
  }
  for (const auto& [id, peer] : peers_) {
    if (!wanted.contains(id)) core_.host.stop_bfd(id);
  }
  for (const auto& [id, peer] : wanted) {
    const auto known = peers_.find(id);
    if (known == peers_.end() || known->second != peer) core_.host.start_bfd(peer);
  }
  peers_ = std::move(wanted);
}

Neighbour* BfdClient::on_event(const bfd::Event& event) {
  const Address& address = event.peer.address;
  const Interface* interface = links_.find(event.peer.interface);
  // The session may have been stopped since the host saw the event.
  if (!interface || !peers_.contains(event.peer)) return nullptr;
  RipInterface* rip_interface = Links::rip_interface_for(*interface, address);
  if (!rip_interface) return nullptr;
  if (event.kind != bfd::Event::Kind::failed) {
    forget_failure(*rip_interface, address);
    return nullptr;
  }
  rip_interface->bfd_failures[address] = {.since = core_.now, .last_heard = core_.now};
  const auto neighbour = rip_interface->neighbours.find(address);
  return neighbour == rip_interface->neighbours.end() ? nullptr : neighbour->second;
}

// Both ends have dropped each other's routes, so they exchange their tables at once.
void BfdClient::forget_failure(RipInterface& rip_interface, const Address& address) {
  if (rip_interface.bfd_failures.erase(address) != 0) output_.open(rip_interface);
}

// A neighbour that is heard in RIP while its session stays down either cannot hear us, or has
// stopped running BFD. After a route timeout, an answer to a request shows that it is the latter.
bool BfdClient::admits(RipInterface& rip_interface, const Datagram& response) {
  const auto found = rip_interface.bfd_failures.find(response.source);
  if (found == rip_interface.bfd_failures.end()) return true;
  BfdFailure& failure = found->second;
  failure.last_heard = core_.now;
  if (!failure.requested || core_.now - *failure.requested > answer_time ||
      response.destination != rip_interface.local)
    return false;
  rip_interface.bfd_failures.erase(found);
  return true;
}

void BfdClient::review_failures() {
  for (RipInterface* rip_interface : links_.rip_interfaces().all()) {
    const InterfaceConfig& config = rip_interface->config();
    std::vector<Address> ended;
    for (auto& [address, failure] : rip_interface->bfd_failures) {
      if (core_.now - failure.since <= config.timeout) continue;
      // A demand circuit's acknowledgements show by themselves whether the peer hears us.
      if (core_.now - failure.last_heard > config.timeout || config.demand_circuit) {
        ended.push_back(address);
      } else {
        failure.requested = core_.now;
        output_.request_table_from(*rip_interface, address);
      }
    }
    for (const Address& address : ended) forget_failure(*rip_interface, address);
    if (!ended.empty()) links_version_.reset();
  }
}

}  // namespace verip
