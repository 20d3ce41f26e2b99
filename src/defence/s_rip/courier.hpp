// Carries queries and replies between routers that may have no trusted route to each other yet.
//
// A query follows the very path that is being checked, so no router off that path can spoil the
// check. Each router on the way enters the asker in its temporary table, and the reply follows
// those entries back. Nothing of this reaches the kernel's table.
#pragma once

#include <deque>
#include <functional>
#include <map>

#include "defence/s_rip/messages.hpp"
#include "router/defence_context.hpp"

namespace verip::s_rip {

// Ways back to askers, each good for one reply and for a short time.
class TemporaryTable {
 public:
  using Key = std::pair<wire::NameHash, Nonce>;
  struct WayBack {
    RouterId router{};
    Doorway doorway;
  };

  static constexpr std::size_t max_per_router = 4096;

  explicit TemporaryTable(Duration lifetime) : lifetime_(lifetime) {}

  // False if the key is taken, or if that router has used up its share.
  bool insert(const Key& key, const WayBack& way, Time now);
  std::optional<WayBack> take(const Key& key, Time now);
  std::size_t size() const { return ways_.size(); }

 private:
  struct Added {
    Time time;
    Key key;
    RouterId router{};
  };

  void expire(Time now);

  Duration lifetime_;
  std::map<Key, WayBack> ways_;
  std::deque<Added> added_;  // Oldest first.
  std::map<RouterId, std::size_t> shares_;
};

class Courier {
 public:
  using AnswerQuery = std::function<Reply(const Query&)>;
  using TakeReply = std::function<void(RouterId sender, const Reply&)>;

  Courier(DefenceContext& context, Duration reply_time, AnswerQuery answer_query,
          TakeReply take_reply);

  // `path` starts with the neighbour and ends with the router asked.
  void send(const Neighbour& neighbour, const std::vector<RouterId>& path, const Query& query);
  Reception receive(const Message& message);

 private:
  Reception pass_on(const Message& message, Envelope envelope);
  Reception answer(const Message& message, const Envelope& envelope);
  Reception pass_back(const Message& message, const Envelope& envelope);

  DefenceContext& context_;
  TemporaryTable temporary_;
  AnswerQuery answer_query_;
  TakeReply take_reply_;
};

}  // namespace verip::s_rip
