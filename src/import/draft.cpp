#include "import/draft.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "config/config.hpp"

namespace verip::importer {
namespace {

constexpr std::size_t max_listed_values = 400'000;

bool is_backwards(const Period& period) {
  return period.from && period.until && *period.until <= *period.from;
}

// Empty if the key can join `kept`.
std::string fault_of_key(const KeyDraft& key, const std::vector<KeyDraft>& kept) {
  if (key.secret.empty()) return "it has no readable secret";
  if (is_backwards(key.send) || is_backwards(key.accept)) return "it ends before it starts";
  if (key.algorithm == wire::Algorithm::password) return {};
  if (key.id > 255) return "RIP's key ids end at 255";
  if (std::ranges::count(kept, key.id, &KeyDraft::id) != 0) return "an earlier key has its id";
  return {};
}

void fit_keys(Entry& entry, Draft& draft) {
  std::vector<KeyDraft> kept;
  for (KeyDraft& key : entry.keys) {
    if (const std::string fault = fault_of_key(key, kept); !fault.empty()) {
      draft.note(key.origin, "this key is left out: " + fault);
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

void fit_versions(Entry& entry, Draft& draft) {
  if (entry.demand_circuit && entry.send == both_versions) {
    draft.note(entry.origin, "a demand circuit sends one version, so only version 2 is sent here");
    entry.send.one = false;
  }
  if (entry.keys.empty() || !entry.send.one) return;
  if (entry.send.two) {
    draft.note(entry.origin, "version 1 has no authentication, so only version 2 is sent here");
    entry.send.one = false;
    return;
  }
  draft.note(
      entry.origin,
      "version 1 has no authentication, so the keys are left out and version 2 is not heard");
  entry.keys.clear();
  entry.receive.two = false;
}

void fit_timers(Entry& entry, Draft& draft) {
  Seconds& timers = entry.timers;
  if (timers.timeout <= timers.update) {
    timers.timeout = std::min(6 * timers.update, longest_timer);
    timers.update = std::min(timers.update, timers.timeout - 1);
    draft.note(entry.origin, fmt::format("the timeout must exceed the update time; it becomes {} s",
                                         timers.timeout));
  }
  if (draft.entries.empty() || timers.garbage == draft.entries[0].timers.garbage) return;
  timers.garbage = draft.entries[0].timers.garbage;
  draft.note(entry.origin,
             fmt::format("veripd has one garbage time; it is {} s here too", timers.garbage));
}

}  // namespace

bool is_linux_interface_name(std::string_view name) {
  const auto is_forbidden = [](unsigned char c) { return c <= ' ' || c == '/' || c == ':'; };
  const bool is_pattern = name.find_first_of("*?") != std::string_view::npos;
  return !name.empty() && (is_pattern || name.size() <= 15) &&
         std::ranges::none_of(name, is_forbidden);
}

void Draft::add_entry(Entry entry) {
  if (entries.size() == max_interfaces)
    throw OverLimit(entry.origin.file, entry.origin.line, max_interfaces, "interfaces");
  if (!is_linux_interface_name(entry.name)) {
    note(entry.origin,
         fmt::format("{} cannot name a Linux interface, so it is left out", in_quotes(entry.name)));
    return;
  }
  // Each entry may repeat the process's lists.
  listed_values += entry.networks.size() + entry.neighbours.size() + entry.summaries.size();
  if (listed_values > max_listed_values)
    throw OverLimit(entry.origin.file, entry.origin.line, max_listed_values,
                    "networks, neighbours and summaries in all interfaces");
  std::ranges::sort(entry.networks);
  entry.networks.erase(std::ranges::unique(entry.networks).begin(), entry.networks.end());
  if (std::ranges::any_of(entries, [&](const Entry& other) { return other.selects_like(entry); })) {
    note(entry.origin, "an earlier entry selects the same interfaces, and decides for them");
    return;
  }
  if (!entry.keys.empty() && entry.family == Family::ipv6) {
    note(entry.keys[0].origin, "RIPng has no authentication");
    entry.keys.clear();
  }
  if (!entry.keys.empty()) fit_keys(entry, *this);
  fit_versions(entry, *this);
  fit_timers(entry, *this);
  entries.push_back(std::move(entry));
}

void Draft::originate(const Origin& origin, const Prefix& prefix) {
  const Address address = prefix.address();
  if (address.is_multicast() || address.is_loopback() || address.is_ipv6_link_local()) {
    note(origin, "RIP cannot carry this prefix");
  } else {
    originations.insert(prefix);
  }
}

}  // namespace verip::importer
