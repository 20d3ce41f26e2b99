// Questions to distant routers, each repeated until it is answered or has been asked three times.
#pragma once

#include <functional>

#include "defence/published/shared/query_relay.hpp"

namespace verip {

class Queries : QueryRelay::Client {
 public:
  using Answerer = std::function<std::optional<Bytes>(RouterId asker, ByteView question)>;
  // Gets nullopt if the last attempt times out. Returns false for a malformed answer.
  using Done = std::function<bool(std::optional<ByteView> answer)>;

  Queries(DefenceContext& context, Protocol protocol, Duration timeout, Answerer answerer)
      : context_(context),
        timeout_(timeout),
        answerer_(std::move(answerer)),
        query_relay_(context, protocol, QueryRelay::Routing::loose, 2 * timeout, *this) {}

  // `path` starts with a neighbour and ends with the router asked. It does nothing while a question
  // on the same path is open.
  void ask(std::vector<RouterId> path, Bytes question, Done done);

  Reception receive(const Message& message) { return query_relay_.receive(message); }
  void advance();

 private:
  struct Open {
    Bytes question;
    Done done;
    Nonce nonce{};
    unsigned attempts = 0;
    Time deadline;
  };

  std::optional<Bytes> answer(RouterId asker, ByteView question) override {
    return answerer_(asker, question);
  }
  bool process_answer(RouterId sender, Nonce nonce, ByteView answer) override;
  void send(const std::vector<RouterId>& path, Open& open);

  DefenceContext& context_;
  Duration timeout_;
  Answerer answerer_;
  QueryRelay query_relay_;
  std::map<std::vector<RouterId>, Open> open_;
};

}  // namespace verip
