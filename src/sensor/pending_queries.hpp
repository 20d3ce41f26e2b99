// Questions to other sensors, and their answers for as long as those are fresh.
#pragma once

#include <utility>

#include "base/time.hpp"
#include "sensor/messages.hpp"

namespace verip::sensor {

// How a host reaches the other sensors.
class SensorTransport {
 public:
  virtual ~SensorTransport() = default;

  virtual bool has_sensor(LinkId link) const = 0;
  // For a link that this sensor hears itself.
  virtual std::optional<Answer> answer_locally(const Question& question) const = 0;
  // To every sensor on the question's link, authenticated.
  virtual void send(const Question& question, ByteView record) = 0;
  virtual std::uint64_t nonce() = 0;
};

class PendingQueries {
 public:
  static constexpr std::size_t max_open = 4096;
  static constexpr int max_attempts = 3;

  enum class Status : std::uint8_t { no_sensor, waiting, silent, answered };
  struct Result {
    Status status{};
    Answer answer;
  };

  // An answer is cached for `lifetime`, and then the question is asked anew.
  PendingQueries(const Manifest& manifest, SensorTransport& transport, Duration lifetime)
      : manifest_(manifest),
        transport_(transport),
        lifetime_(lifetime),
        timeout_(std::min<Duration>(lifetime / 4, 1s)) {}

  Result ask(const Question& question, Time now);
  // `is_on` tells whether the sender is a sensor of a link. False if the record is malformed.
  bool process_answer(ByteView record, const std::function<bool(LinkId)>& is_on, Time now);
  void advance(Time now);
  Time deadline() const;
  // Whether a question has been answered or has timed out since the last call.
  bool poll_completed() { return std::exchange(has_completed_, false); }

 private:
  struct Open {
    Question question;
    int attempts = 0;
    Time deadline;
  };
  struct Known {
    Result result;
    Time until;
  };

  void send(std::uint64_t nonce, Open& open, Time now);
  void complete(const Question& question, const Result& result, Time now);

  const Manifest& manifest_;
  SensorTransport& transport_;
  Duration lifetime_;
  Duration timeout_;
  std::map<Question, Known> known_;
  std::map<std::uint64_t, Open> open_;
  Time next_sweep_;
  bool has_completed_ = false;
};

}  // namespace verip::sensor
