// What one sensor asks another about its link. docs/side-channel.md has the layouts.
#pragma once

#include "sensor/costs.hpp"

namespace verip::sensor {

inline constexpr wire::RecordType question_record{0x0C01};
inline constexpr wire::RecordType answer_record{0x0C02};

// Is this router heard on this link? With a prefix: what metric does it advertise for that?
//   | nonce 8 | router 8 | a subnet of the link | prefix, optional |
struct Question {
  Step step;
  std::optional<Prefix> prefix;

  friend auto operator<=>(const Question&, const Question&) = default;
};

enum class LinkState : std::uint8_t {
  unknown,  // The sensor has never heard that router.
  up,
  down,
};

//   | nonce 8 | state 1 | metric 1 |
struct Answer {
  LinkState state{};
  Metric metric;  // 16 if it advertises nothing.
};

// Links are named by a subnet, since their positions differ from manifest to manifest.
Bytes encode_question(const Manifest& manifest, std::uint64_t nonce, const Question& question);
// The encoded answer, or nullopt for a malformed question.
std::optional<Bytes> answer_question(const Manifest& manifest, ByteView bytes,
                                     const std::function<Answer(const Question&)>& look);
std::optional<std::pair<std::uint64_t, Answer>> decode_answer(ByteView bytes);

}  // namespace verip::sensor
