#include "sensor/pending_queries.hpp"

namespace verip::sensor {

PendingQueries::Result PendingQueries::ask(const Question& question, Time now) {
  if (const auto own = transport_.answer_locally(question)) return {Status::answered, *own};
  if (!transport_.has_sensor(question.step.link)) return {Status::no_sensor};
  if (const auto known = known_.find(question); known != known_.end() && now < known->second.until)
    return known->second.result;
  if (open_.size() < max_open) {
    known_[question] = {{Status::waiting}, never};
    const std::uint64_t nonce = transport_.nonce();
    send(nonce, open_[nonce] = {question}, now);
  }
  return {Status::waiting};
}

void PendingQueries::send(std::uint64_t nonce, Open& open, Time now) {
  ++open.attempts;
  open.deadline = now + timeout_;
  transport_.send(open.question, encode_question(manifest_, nonce, open.question));
}

void PendingQueries::complete(const Question& question, const Result& result, Time now) {
  known_[question] = {result, now + lifetime_};
  has_completed_ = true;
}

bool PendingQueries::process_answer(ByteView record, const std::function<bool(LinkId)>& is_on,
                                    Time now) {
  const auto decoded = decode_answer(record);
  if (!decoded) return false;
  const auto open = open_.find(decoded->first);
  if (open == open_.end() || !is_on(open->second.question.step.link)) return true;
  complete(open->second.question, {Status::answered, decoded->second}, now);
  open_.erase(open);
  return true;
}

void PendingQueries::advance(Time now) {
  for (auto at = open_.begin(); at != open_.end();) {
    Open& open = at->second;
    if (open.deadline <= now && open.attempts == max_attempts) {
      complete(open.question, {Status::silent}, now);
      at = open_.erase(at);
      continue;
    }
    if (open.deadline <= now) send(at->first, open, now);
    ++at;
  }
  if (now < next_sweep_) return;
  next_sweep_ = now + lifetime_;
  std::erase_if(known_, [&](const auto& entry) { return entry.second.until <= now; });
}

Time PendingQueries::deadline() const {
  Time earliest = never;
  for (const auto& [nonce, open] : open_) earliest = std::min(earliest, open.deadline);
  return earliest;
}

}  // namespace verip::sensor
