#include "import/draft.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "config/config.hpp"

namespace verip::importer {
namespace {

constexpr std::size_t max_listed_values = 400'000;

bool is_backwards(const KeyLifetime& lifetime) {
  return lifetime.from && lifetime.until && *lifetime.until <= *lifetime.from;
}

// Why the key cannot be added to `kept`, or empty if it can.
std::string key_error(const KeyDraft& key, const std::vector<KeyDraft>& kept) {
  if (key.secret.empty()) return "it has no readable secret";
  if (is_backwards(key.send) || is_backwards(key.accept)) return "it ends before it starts";
  if (key.algorithm == wire::Algorithm::password) return {};
  if (key.id > UINT8_MAX) return "RIP's key ids end at 255";
  if (std::ranges::count(kept, key.id, &KeyDraft::id) != 0) return "an earlier key has its id";
  return {};
}

void adjust_keys(InterfaceDraft& entry, Draft& draft) {
  std::vector<KeyDraft> kept;
  for (KeyDraft& key : entry.keys) {
    if (const std::string why = key_error(key, kept); !why.empty()) {
      draft.note(key.origin, "this key is left out: " + why);
      continue;
    }
    const std::size_t longest = wire::short_secret_size * (key.is_hex ? 2 : 1);
    const bool is_short =
        key.algorithm == wire::Algorithm::password || key.algorithm == wire::Algorithm::md5;
    if (is_short && key.secret.size() > longest) {
      draft.note(key.origin,
                 "RIP uses only the first 16 bytes of this secret; the rest is cut off");
      key.secret.resize(longest);
    }
    kept.push_back(key);
  }
  entry.keys = std::move(kept);
  if (entry.keys.empty()) {
    draft.note(entry.origin,
               "no key is usable, so nothing is sent or heard here until you add one");
    entry.silence();
  }
}

void adjust_versions(InterfaceDraft& entry, Draft& draft) {
  if (entry.demand_circuit && entry.send == both_versions) {
    draft.note(entry.origin, "a demand circuit sends one version, so only version 2 is sent here");
    entry.send.v1 = false;
  }
  if (entry.keys.empty() || !entry.send.v1) return;
  if (entry.send.v2) {
    draft.note(entry.origin, "version 1 has no authentication, so only version 2 is sent here");
    entry.send.v1 = false;
    return;
  }
  draft.note(
      entry.origin,
      "version 1 has no authentication, so the keys are left out and version 2 is not heard");
  entry.keys.clear();
  entry.receive.v2 = false;
}

void adjust_timers(InterfaceDraft& entry, Draft& draft) {
  TimerSeconds& timers = entry.timers;
  if (timers.timeout <= timers.update) {
    timers.timeout = std::min(6 * timers.update, longest_timer);
    timers.update = std::min(timers.update, timers.timeout - 1);
    draft.note(entry.origin, fmt::format("the timeout must exceed the update time; it becomes {} s",
                                         timers.timeout));
  }
  if (draft.entries.empty()) return;
  const TimerSeconds& first = draft.entries[0].timers;
  if (std::exchange(timers.garbage, first.garbage) != first.garbage) {
    draft.note(entry.origin,
               fmt::format("veripd has one garbage time; it is {} s here too", first.garbage));
  }
  if (std::exchange(timers.holddown, first.holddown) != first.holddown) {
    draft.note(entry.origin,
               fmt::format("veripd has one hold-down time; it is {} s here too", first.holddown));
  }
}

}  // namespace

bool is_linux_interface_name(std::string_view name) {
  const auto is_forbidden = [](unsigned char c) { return c <= ' ' || c == '/' || c == ':'; };
  const bool is_pattern = name.find_first_of("*?") != std::string_view::npos;
  return !name.empty() && (is_pattern || name.size() <= max_interface_name) &&
         std::ranges::none_of(name, is_forbidden);
}

std::string vrf_title(const std::string& vrf) {
  return vrf.empty() ? "the default VRF" : "the VRF " + in_quotes(vrf);
}

void sort_unique(std::vector<Prefix>& prefixes) {
  std::ranges::sort(prefixes);
  prefixes.erase(std::ranges::unique(prefixes).begin(), prefixes.end());
}

void Draft::add_entry(InterfaceDraft entry) {
  if (entries.size() == max_interfaces)
    throw OverLimit(entry.origin.file, entry.origin.line, max_interfaces, "interfaces");
  if (!is_linux_interface_name(entry.name)) {
    note(entry.origin,
         fmt::format("{} cannot name a Linux interface, so it is left out", in_quotes(entry.name)));
    return;
  }
  // Each entry gets a copy of its process's lists, so the output can far outgrow the input.
  listed_values += entry.networks.size() + entry.neighbours.size() + entry.summaries.size();
  if (listed_values > max_listed_values)
    throw OverLimit(entry.origin.file, entry.origin.line, max_listed_values,
                    "networks, neighbours and summaries in all interfaces");
  sort_unique(entry.networks);
  if (std::ranges::any_of(entries,
                          [&](const InterfaceDraft& other) { return other.selects_like(entry); })) {
    note(entry.origin, "an earlier entry selects the same interfaces, and decides for them");
    return;
  }
  if (!entry.keys.empty() && entry.family == Family::ipv6) {
    note(entry.keys[0].origin, "RIPng has no authentication");
    entry.keys.clear();
  }
  if (!entry.keys.empty()) adjust_keys(entry, *this);
  adjust_versions(entry, *this);
  adjust_timers(entry, *this);
  if (entry.bfd) entry.bfd = adjusted_bfd(*entry.bfd, *this);
  entries.push_back(std::move(entry));
}

void Draft::originate(const SourceLine& origin, const Prefix& prefix) {
  const Address address = prefix.address();
  if (address.is_multicast() || address.is_loopback() || address.is_ipv6_link_local()) {
    note(origin, "RIP cannot carry this prefix");
  } else {
    originations.insert(prefix);
  }
}

}  // namespace verip::importer
