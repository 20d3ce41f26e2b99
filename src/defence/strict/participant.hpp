// A router's part in strict's protocol, without any check of others: it states its links, relays
// statements, vouches for its packets, and answers probes and prompts.
#pragma once

#include "defence/strict/binding.hpp"
#include "defence/strict/link_watch.hpp"
#include "defence/strict/probes.hpp"
#include "defence/strict/prompts.hpp"

namespace verip::strict {

class Participant : public virtual Defence, protected Ledger::Client {
 public:
  explicit Participant(DefenceContext& context);

  void on_neighbour_found(const Neighbour& neighbour) override;
  void on_neighbour_lost(const Neighbour& neighbour) override;
  Reception on_message(const Message& message) override;
  void on_timer() override;

 protected:
  void on_statement(RouterId owner) override;
  // Once an update interval.
  virtual void on_round() {}
  virtual void on_paths_changed(LiveGraph& /*before*/) {}
  virtual void on_prompt(const Prompts::Question& /*question*/) {}
  virtual void on_reply(RouterId /*sender*/, const Prompts::Question& /*reply*/) {}
  virtual void on_arrival(RouterId /*destination*/, TrialId /*trial*/) {}
  // What it tells the others.
  virtual void publish() { ledger_.publish(view_.own); }

  View& view() { return view_; }
  const View& view() const { return view_; }
  Probes& probes() { return probes_; }
  const Probes& probes() const { return probes_; }
  Prompts& prompts() { return prompts_; }
  Binding& binding() { return binding_; }
  // Rises with every start.
  std::uint64_t first_number() const { return first_number_; }

 private:
  void resurvey();
  void redraw_soon();
  std::unique_ptr<LiveGraph> draw() const;

  DefenceContext& context_;
  std::uint64_t first_number_;
  ReliableChannel channel_;
  Ledger ledger_;
  View view_;
  LinkWatch link_watch_;
  Binding binding_;
  Probes probes_;
  Prompts prompts_;
  bool needs_survey_ = true;
  // Each new graph has every offer judged again.
  TokenBucket redrawing_{32, 100ms};
  Time next_redraw_ = never;
  Time next_round_;
};

}  // namespace verip::strict
