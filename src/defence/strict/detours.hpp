// The neighbours that this router avoids for a destination: for how long, and when to say so.
#pragma once

#include "defence/strict/view.hpp"

namespace verip::strict {

// The way to one router's address through one neighbour.
struct Way {
  Adjacency via;
  RouterId destination{};
  Family family{};

  friend auto operator<=>(const Way&, const Way&) = default;
};

// Empty if the manifest gives the destination no address in that family.
std::optional<Prefix> prefix_at_end(const Manifest& manifest, const Way& way);

class Detours {
 public:
  // A neighbour that is avoided sees nothing but probes, and can afford to deliver those. So a
  // detour lasts for some update intervals whatever they show. The first is short, since the cause
  // may have been a failure further on that attackers hid. Later ones last twice as long each time.
  static constexpr int first_intervals = 4;
  static constexpr int least_intervals = 20;

  explicit Detours(View& view) : view_(view) {}

  // The metric that it was claimed at. Empty if it is not avoided.
  std::optional<Metric> avoided(const Way& way) const;
  // Avoiding it has left us without a route, so it is used as it is.
  bool is_tolerated(const Way& way) const;

  // `was_confirmed`: the neighbour answered meanwhile and stood by its route, so it was no dead
  // link.
  void note_failure(const Way& way, Metric claim, bool was_confirmed);
  void note_delivery(const Way& way);
  // The links have changed, so there may be a way round now. Returns the ways to try again.
  std::vector<Way> end_tolerance();
  // Once an update interval. Returns the ways to try again.
  std::vector<Way> review();

 private:
  struct Detour {
    bool is_active = false;
    Metric claim;
    unsigned strikes = 0;
    Time last_failure;
    Time held_until;
    Time tolerated_until;
    Time routeless_since = never;
    bool needs_alert = true;
  };

  void report(const Way& way, Detour& detour);
  void lift(const Way& way, Detour& detour);
  void publish();

  View& view_;
  std::map<Way, Detour> detours_;
};

}  // namespace verip::strict
