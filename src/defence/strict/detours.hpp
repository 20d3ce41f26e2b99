// A detour avoids one next hop for one destination, because probes sent that way were lost. This
// class starts and ends detours, raises their alerts, and lists them in our LSA.
#pragma once

#include "defence/strict/shared_state.hpp"

namespace verip::strict {

// The path to one router's address through one neighbour.
struct ProbePath {
  Adjacency via;
  RouterId destination{};
  Family family{};

  friend auto operator<=>(const ProbePath&, const ProbePath&) = default;
};

// Empty if the manifest gives the destination no address in that family.
std::optional<Prefix> destination_prefix(const Manifest& manifest, const ProbePath& path);

class Detours {
 public:
  // A detour's minimum length, in update intervals. An avoided neighbour sees only probes, and can
  // afford to deliver those. The first detour is short, since the cause may have been a distant
  // failure that attackers hid. The second lasts `repeat_intervals`, and later ones double.
  static constexpr int first_intervals = 4;
  static constexpr int repeat_intervals = 20;

  explicit Detours(SharedState& state) : state_(state) {}

  // If the path is avoided, the metric that its next hop had claimed.
  std::optional<Metric> avoided(const ProbePath& path) const;
  // True for a while after avoiding the path left us without a route. It is then used unprobed.
  bool is_tolerated(const ProbePath& path) const;

  // What is known of the next hop when its probes are lost.
  enum class Evidence : std::uint8_t {
    none,        // The link may be silent or one-way, or the neighbour may hang.
    link_works,  // The neighbour hears us on that link.
    confirmed,   // It has also replied that it has the route.
  };
  void note_failure(const ProbePath& path, Metric claim, Evidence evidence);
  void note_delivery(const ProbePath& path);
  // Call when links change, which may open another route. Returns the paths to probe again.
  std::vector<ProbePath> end_tolerance();
  // Call once an update interval. Ends the detours that are due, and returns the paths to probe.
  std::vector<ProbePath> review();

 private:
  struct Detour {
    bool is_active = false;
    Metric claim;
    unsigned times_avoided = 0;
    Time last_failure;
    Time failing_since = never;
    Time held_until;
    Time tolerated_until;
    Time routeless_since = never;
    bool link_works = false;  // As far as its last failure showed.
    bool needs_alert = true;
  };

  bool has_outlasted_a_link_failure(const ProbePath& path, const Detour& detour) const;
  void report(const ProbePath& path, Detour& detour);
  void lift(const ProbePath& path, Detour& detour);
  void update_lsa();

  SharedState& state_;
  std::map<ProbePath, Detour> detours_;
};

}  // namespace verip::strict
