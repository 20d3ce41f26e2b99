#include "defence/published/shared/queries.hpp"

namespace verip {
namespace {

constexpr unsigned max_query_attempts = 3;
constexpr std::ptrdiff_t max_open_per_neighbour = 256;

}  // namespace

void Queries::ask(std::vector<RouterId> path, Bytes question, Done done) {
  const auto via_neighbour =
      std::ranges::count(open_, path[0], [](const auto& entry) { return entry.first[0]; });
  if (via_neighbour >= max_open_per_neighbour) return;
  const auto [entry, is_new] =
      open_.try_emplace(std::move(path), Open{std::move(question), std::move(done)});
  if (is_new) send(entry->first, entry->second);
}

void Queries::send(const std::vector<RouterId>& path, Open& open) {
  open.nonce = Nonce{context_.nonce()};
  ++open.attempts;
  open.deadline = context_.now() + timeout_;
  context_.wake_by(open.deadline);
  if (const Neighbour* neighbour = context_.links().neighbour_that_is(path[0]))
    query_relay_.send(*neighbour, path, open.nonce, open.question);
}

bool Queries::process_answer(RouterId sender, Nonce nonce, ByteView answer) {
  const auto found =
      std::ranges::find(open_, nonce, [](const auto& entry) { return entry.second.nonce; });
  if (found == open_.end() || found->first.back() != sender) return true;
  return open_.extract(found).mapped().done(answer);
}

void Queries::advance() {
  std::vector<Done> unanswered;
  for (auto at = open_.begin(); at != open_.end();) {
    Open& open = at->second;
    if (open.deadline <= context_.now() && open.attempts == max_query_attempts) {
      unanswered.push_back(std::move(open.done));
      at = open_.erase(at);
      continue;
    }
    if (open.deadline <= context_.now()) send(at->first, open);
    context_.wake_by(open.deadline);
    ++at;
  }
  for (const Done& done : unanswered) done(std::nullopt);
}

}  // namespace verip
