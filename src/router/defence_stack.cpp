#include "router/defence_stack.hpp"

namespace verip {

DefenceStack::DefenceStack(Core& core, const Links& links, const RouteTable& table,
                           SideChannel& side_channel)
    : core_(core), links_(links), table_(table), side_channel_(side_channel) {
  restart();
}

void DefenceStack::restart() {
  hooks_ = {};
  members_.clear();
  for (Neighbour* neighbour : links_.neighbours().all()) neighbour->distrust = 0;
  for (const DefenceChoice& choice : core_.config.defences) {
    auto context =
        std::make_unique<DefenceContext>(choice.name, core_, links_, table_, side_channel_, hooks_);
    auto defence = choice.make(*context);
    members_.push_back({std::move(context), std::move(defence)});
  }
}

Verdict DefenceStack::judge(Claim claim) {
  Verdict severest;
  for (const Member& member : members_) {
    Verdict verdict = member.defence->judge(claim);
    if (verdict.amended) claim.entry = *verdict.amended;
    if (verdict.kind > severest.kind ||
        (verdict.amended && severest.kind == Verdict::Kind::accept)) {
      severest = std::move(verdict);
      severest.defence = member.context->name();
    }
    if (severest.kind == Verdict::Kind::refuse) break;
  }
  return severest;
}

void DefenceStack::neighbour_found(const Neighbour& neighbour) {
  for (const Member& member : members_) member.defence->on_neighbour_found(neighbour);
}

void DefenceStack::neighbour_lost(const Neighbour& neighbour) {
  for (const Member& member : members_) member.defence->on_neighbour_lost(neighbour);
}

void DefenceStack::receive(const Datagram& datagram) {
  const auto opened = side_channel_.open(datagram.payload, datagram.source);
  if (!opened) return;
  const LinkPeer back{datagram.interface, datagram.destination, datagram.source};
  for (const wire::Record& record : opened->records) {
    const Reception reception = deliver({opened->sender, record, back, datagram.ttl});
    if (reception == Reception::malformed)
      side_channel_.drop(wire::DropReason::bad_message, datagram.source);
    if (reception == Reception::not_mine)
      side_channel_.drop(wire::DropReason::unknown_message, datagram.source);
  }
}

Reception DefenceStack::deliver(const Message& message) {
  for (const Member& member : members_) {
    const Reception reception = member.defence->on_message(message);
    if (reception != Reception::not_mine) return reception;
  }
  return Reception::not_mine;
}

void DefenceStack::advance() {
  for (const Member& member : members_) {
    if (core_.now < member.context->wake_at_) continue;
    member.context->wake_at_ = never;
    member.defence->on_timer();
  }
}

Time DefenceStack::deadline() const {
  Time earliest = never;
  for (const Member& member : members_) earliest = std::min(earliest, member.context->wake_at_);
  return earliest;
}

std::vector<DefenceContext::Reconsideration> DefenceStack::take_reconsiderations() {
  std::vector<DefenceContext::Reconsideration> all;
  for (const Member& member : members_) {
    auto& own = member.context->reconsiderations_;
    all.insert(all.end(), own.begin(), own.end());
    own.clear();
  }
  return all;
}

std::vector<OwnedDatagram> DefenceStack::take_released() {
  std::vector<OwnedDatagram> all;
  for (const Member& member : members_) {
    std::ranges::move(member.context->released_, std::back_inserter(all));
    member.context->released_.clear();
  }
  return all;
}

}  // namespace verip
