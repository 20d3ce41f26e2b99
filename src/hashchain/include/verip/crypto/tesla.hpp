// Cumulative authentication with TESLA (§5.2), which needs no shared keys. A router's key for each
// interval comes from a one-way chain and is disclosed later. A MAC counts only if it arrived
// before anyone could know its key: the security condition.
#pragma once

#include <chrono>
#include <functional>

#include "verip/crypto/cumulative.hpp"
#include "verip/crypto/one_way_chain.hpp"

namespace verip::crypto {

using TeslaDuration = std::chrono::microseconds;
using TeslaTime = std::chrono::sys_time<TeslaDuration>;

// Public, and to be authenticated along with the chain's anchor.
struct TeslaSchedule {
  TeslaTime start;
  TeslaDuration interval{};
  std::uint32_t intervals = 0;
  TeslaDuration delay{};  // From the start of an interval to the disclosure of its key.

  // The chain position of the key in use at `moment`. Empty outside the schedule.
  std::optional<Position> key_for(TeslaTime moment) const;
  TeslaTime disclosure_of(Position key) const;
};

class TeslaSender {
 public:
  // Throws std::invalid_argument for a schedule without intervals or without a delay.
  TeslaSender(const Domain& domain, const Seed& seed, const TeslaSchedule& schedule);

  const ChainValue& anchor() const { return chain_.anchor(); }
  const TeslaSchedule& schedule() const { return schedule_; }
  // For a packet that was first sent at `sent`. Empty if the key is due or has been disclosed, even
  // if the clock has been set back since; also if `sent` lies more than the delay ahead of `now`.
  std::optional<MacKey> key(TeslaTime sent, TeslaTime now);
  // The key for `sent`, or empty until its disclosure is due. It reveals all earlier keys too.
  std::optional<ChainElement> disclose(TeslaTime sent, TeslaTime now);

 private:
  Domain domain_;
  TeslaSchedule schedule_;
  OneWayChain chain_;
  Position disclosed_{};
};

// What one router knows of one sender.
class TeslaReceiver {
 public:
  // `clock_error` is the most by which the sender's clock can be ahead of ours.
  TeslaReceiver(const Domain& domain, const ChainValue& anchor, const TeslaSchedule& schedule,
                TeslaDuration clock_error);

  const TeslaSchedule& schedule() const { return schedule_; }
  // The security condition, with `arrived` by our clock.
  bool is_safe(TeslaTime sent, TeslaTime arrived) const;
  // False for a forged key. One that cannot be due yet is refused without any hashing.
  bool learn(const ChainElement& disclosed, TeslaTime now);
  const ChainElement& newest() const { return chain_.newest(); }
  // The key for `sent`. Empty until that key or a later one has been learnt.
  std::optional<MacKey> key(TeslaTime sent) const;

 private:
  Domain domain_;
  TeslaSchedule schedule_;
  TeslaDuration clock_error_;
  ChainVerifier chain_;
};

// Null for a node whose anchor is not known.
using TeslaDirectory = std::function<TeslaReceiver*(NodeId)>;

enum class PathStatus : std::uint8_t {
  authentic,
  waiting,   // For a key, or for an anchor.
  too_late,  // The security condition fails.
  forged,
};

// The proactive form. Each router extends the path and passes it on at once, keeps it with the time
// of arrival, and checks it when the keys have followed.
struct TeslaPath {
  TeslaTime sent;  // By the first node's clock. It chooses every node's key.
  AuthenticatedPath path;

  // False, and no change, if it is too late for this sender.
  bool extend(NodeId node, TeslaSender& sender, ByteView packet, TeslaTime now);
  PathStatus check(ByteView packet, TeslaTime arrived, const TeslaDirectory& directory) const;
};

// The on-demand form. The target of a request authenticates its arrival time, and the reply gathers
// the keys on its way back, so that only the initiator checks anything.
struct TeslaReply {
  TeslaPath request;
  TeslaTime arrived;
  ChainValue tag;
  std::vector<ChainElement> keys;  // From the last node to the first.

  // The target's part. `key` is shared with the initiator, or is a TESLA key of the target's that
  // stays secret until the reply is back.
  static TeslaReply answer(TeslaPath request, ByteView packet, TeslaTime now, const MacKey& key);
  // Each node's part. False if its key is not due yet: the reply must wait.
  bool add_key(TeslaSender& sender, TeslaTime now);
  // The initiator's part. The receivers' clock error must also cover the target's clock.
  PathStatus check(ByteView packet, const MacKey& key, const TeslaDirectory& directory,
                   TeslaTime now) const;
};

}  // namespace verip::crypto
