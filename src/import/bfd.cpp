// Fits another router's BFD settings to veripd's.
#include <algorithm>

#include "base/format.hpp"
#include "config/bfd_reader.hpp"
#include "import/draft.hpp"

namespace verip::importer {
namespace {

constexpr std::size_t max_bfd_secret = 20;  // RFC 5880 §4.4.

std::chrono::microseconds microseconds_in(double seconds) {
  return std::chrono::round<std::chrono::microseconds>(std::chrono::duration<double>(seconds));
}

// The longer interval wins, so that packets never come or go faster than the old router allowed.
void adjust_bfd_interval(BfdDraft& bfd, Draft& draft) {
  const auto longer = std::max(bfd.transmit, bfd.receive);
  const auto interval =
      std::clamp(longer, microseconds_in(min_bfd_seconds), microseconds_in(max_bfd_seconds));
  const double milliseconds = std::chrono::duration<double, std::milli>(interval).count();
  if (interval != longer) {
    draft.note(bfd.origin,
               fmt::format("BFD's interval becomes {} ms, which is veripd's limit", milliseconds));
  } else if (bfd.transmit != bfd.receive) {
    draft.note(bfd.origin,
               fmt::format(
                   "veripd has one BFD interval for sending and receiving; it is the longer, {} ms",
                   milliseconds));
  }
  bfd.transmit = bfd.receive = interval;
}

void adjust_bfd_keys(BfdDraft& bfd, Draft& draft) {
  std::vector<KeyDraft> kept;
  for (KeyDraft& key : bfd.keys) {
    if (key.secret.empty() || key.id > UINT8_MAX ||
        std::ranges::count(kept, key.id, &KeyDraft::id) != 0) {
      draft.note(
          key.origin,
          "BFD leaves this key out: it needs a readable secret, and an id of its own up to 255");
      continue;
    }
    if (const std::size_t longest = max_bfd_secret * (key.is_hex ? 2 : 1);
        key.secret.size() > longest) {
      draft.note(key.origin,
                 "BFD uses only the first 20 bytes of this secret; the rest is cut off");
      key.secret.resize(longest);
    }
    if (key.send.from || key.send.until || key.accept.from || key.accept.until)
      draft.note(key.origin,
                 "veripd's BFD keys have no lifetime: it accepts all, and sends with the first");
    kept.push_back(key);
  }
  bfd.keys = std::move(kept);
}

}  // namespace

std::optional<BfdDraft> adjusted_bfd(BfdDraft bfd, Draft& draft) {
  adjust_bfd_keys(bfd, draft);
  if (bfd.is_authenticated && bfd.keys.empty()) {
    draft.note(bfd.origin, "no key is usable, so BFD is left off where this applies");
    return std::nullopt;
  }
  adjust_bfd_interval(bfd, draft);
  return bfd;
}

}  // namespace verip::importer
