#include "import/bird/bfd.hpp"

#include <fnmatch.h>

#include <algorithm>

#include "base/strings.hpp"
#include "config/config.hpp"
#include "import/bird/interfaces.hpp"

namespace verip::importer {
namespace {

constexpr std::size_t max_bfd_patterns = 1000;

BfdDraft bird_default_bfd(const SourceLine& origin) {
  return {.origin = origin,
          .transmit = std::chrono::milliseconds(100),
          .receive = std::chrono::milliseconds(10),
          .multiplier = 5};
}

// "100 ms", with or without the space.
std::chrono::microseconds read_bird_interval(Cursor& cursor) {
  const std::string word = lower_case(cursor.peek().text);
  const std::size_t digits = word.find_first_not_of("0123456789");
  std::optional<std::int64_t> count;
  std::string unit;
  if (digits != 0 && digits != std::string::npos) {
    count = parse_integer(cursor.text("a time").substr(0, digits));
    unit = word.substr(digits);
  } else {
    count = cursor.number(1, UINT32_MAX);
    unit = lower_case(cursor.text("s, ms or us"));
  }
  const std::map<std::string, std::int64_t> units{{"us", 1}, {"ms", 1000}, {"s", 1'000'000}};
  if (!count || *count > UINT32_MAX || !units.contains(unit))
    throw Unsupported("not understood: expected a whole number of s, ms or us");
  return std::chrono::microseconds(*count * units.at(unit));
}

class BfdOptionReader {
 public:
  explicit BfdOptionReader(Draft& draft) : draft_(draft) {}

  std::optional<BfdDraft> read(const Statement& interface) {
    bfd_ = bird_default_bfd(interface.origin);
    for (const Statement& option : interface.block) read_option(option);
    if (has_other_authentication_) return std::nullopt;
    if (bfd_.is_authenticated) return bfd_;
    for (const KeyDraft& key : bfd_.keys)
      draft_.note(key.origin, "without `authentication` it is not used, as in BIRD");
    bfd_.keys.clear();
    return bfd_;
  }

 private:
  void read_option(const Statement& option) {
    draft_.try_read(option.origin, [&] {
      Cursor cursor(option);
      if (!read_timer(cursor) && !read_security(cursor, option))
        throw Unsupported("veripd's BFD has no counterpart, or the statement is misspelt");
      cursor.expect_end();
    });
  }

  bool read_timer(Cursor& cursor) {
    if (cursor.consume("interval")) {
      bfd_.transmit = bfd_.receive = read_bird_interval(cursor);
    } else if (cursor.consume("min tx interval")) {
      bfd_.transmit = read_bird_interval(cursor);
    } else if (cursor.consume("min rx interval")) {
      bfd_.receive = read_bird_interval(cursor);
    } else if (cursor.consume("multiplier")) {
      bfd_.multiplier = cursor.number(1, UINT8_MAX);
    } else {
      return false;
    }
    return true;
  }

  bool read_security(Cursor& cursor, const Statement& option) {
    if (cursor.consume("authentication")) {
      bfd_.is_meticulous = cursor.consume("meticulous");
      bfd_.is_authenticated = cursor.consume("keyed sha1");
      has_other_authentication_ = !bfd_.is_authenticated && !cursor.consume("none");
      if (has_other_authentication_) throw Unsupported(bfd_needs_sha1);
    } else if (cursor.consume("passwords")) {
      for (const Statement& password : option.block) read_option(password);
    } else if (cursor.consume("password") || cursor.consume("key")) {
      Draft unused;  // The notes on a key's settings speak of RIP's use of it.
      bfd_.keys.push_back(read_bird_password(cursor, option, ++passwords_, unused));
    } else {
      return false;
    }
    return true;
  }

  Draft& draft_;
  BfdDraft bfd_;
  bool has_other_authentication_ = false;
  std::int64_t passwords_ = 0;
};

bool name_covers(const std::string& pattern, const std::string& name) {
  // A '?' would match the one character of a '*', which stands for many.
  const bool is_unsure =
      pattern.find('?') != std::string::npos && name.find('*') != std::string::npos;
  return pattern == name || (!is_unsure && fnmatch(pattern.c_str(), name.c_str(), 0) == 0);
}

// Here an entry has at most one network.
bool network_covers(const InterfaceDraft& wide, const InterfaceDraft& narrow) {
  return wide.networks.empty() ||
         (!narrow.networks.empty() && wide.networks[0].contains(narrow.networks[0]));
}

bool selection_covers(const InterfaceDraft& wide, const InterfaceDraft& narrow) {
  return name_covers(wide.name, narrow.name) && network_covers(wide, narrow);
}

// Two patterns with wildcards, such as "e*" and "*0", of which neither covers the other.
bool names_may_overlap(const std::string& a, const std::string& b) {
  const std::size_t in_a = a.find_first_of("*?");
  const std::size_t in_b = b.find_first_of("*?");
  const std::size_t literal = std::min(in_a, in_b);
  return std::max(in_a, in_b) != std::string::npos && a.compare(0, literal, b, 0, literal) == 0;
}

// `accept ipv4 direct` and the like limit which sessions a BFD protocol takes.
bool takes_sessions(const Protocol& protocol, Family family, const std::string& vrf) {
  if (protocol.kind != "bfd" || protocol.is_disabled || protocol.vrf.value_or(vrf) != vrf)
    return false;
  return std::ranges::none_of(protocol.options, [&](const Statement* option) {
    Cursor cursor(*option);
    if (!cursor.consume("accept")) return false;
    if (cursor.consume(family == Family::ipv4 ? "ipv6" : "ipv4")) return true;
    cursor.consume(family == Family::ipv4 ? "ipv4" : "ipv6");
    return cursor.consume("multihop");
  });
}

class BfdProtocol {
 public:
  BfdProtocol(const Protocol& protocol, Family family, Draft& draft)
      : origin_(protocol.origin), draft_(draft) {
    for (const Statement* option : protocol.options) {
      if (Cursor(*option).consume("neighbor"))
        draft_.note(option->origin, "left out: veripd has BFD only with RIP's neighbours");
      if (!Cursor(*option).consume("interface")) continue;
      draft_.try_read(option->origin, [&] {
        for (InterfaceDraft& pattern : read_interface_patterns(*option, {.family = family}))
          patterns_.push_back({std::move(pattern), option});
      });
    }
    if (patterns_.size() > max_bfd_patterns)
      throw OverLimit(origin_.file, origin_.line, max_bfd_patterns, "interface patterns for BFD");
  }

  // Appends the parts of `entry` that have BFD settings of their own, then the entry itself.
  void split(InterfaceDraft entry, std::vector<InterfaceDraft>& entries) {
    const Pattern* whole = first_to_cover(entry);
    for (const Pattern& pattern : patterns_) {
      if (&pattern == whole) break;
      auto part = overlap(entry, pattern.selection);
      if (!part || part->selects_like(entry)) continue;
      if (++parts_ > max_interfaces)
        throw OverLimit(origin_.file, origin_.line, max_interfaces, "interfaces");
      const auto is_alike = [&](const InterfaceDraft& other) { return other.selects_like(*part); };
      if (std::ranges::any_of(entries, is_alike)) continue;
      part->bfd = settings_of(first_to_cover(*part));
      entries.push_back(std::move(*part));
    }
    entry.bfd = settings_of(whole);
    entries.push_back(std::move(entry));
  }

 private:
  struct Pattern {
    InterfaceDraft selection;
    const Statement* statement = nullptr;
  };

  // A pattern after "-" passes the interface on to the next statement.
  const Pattern* first_to_cover(const InterfaceDraft& entry) const {
    const Statement* excluding = nullptr;
    for (const Pattern& pattern : patterns_) {
      if (pattern.statement == excluding || !selection_covers(pattern.selection, entry)) continue;
      if (pattern.selection.enabled) return &pattern;
      excluding = pattern.statement;
    }
    return nullptr;
  }

  std::optional<InterfaceDraft> overlap(const InterfaceDraft& entry,
                                        const InterfaceDraft& pattern) {
    const bool keeps_name = name_covers(pattern.name, entry.name);
    const bool keeps_network = network_covers(pattern, entry);
    if (!keeps_network && !network_covers(entry, pattern)) return std::nullopt;
    if (!keeps_name && !name_covers(entry.name, pattern.name)) {
      if (names_may_overlap(entry.name, pattern.name))
        draft_.note(pattern.origin, "left out where it only partly overlaps a pattern of RIP's");
      return std::nullopt;
    }
    InterfaceDraft part = entry;
    if (!keeps_name) part.name = pattern.name;
    if (!keeps_network) part.networks = pattern.networks;
    return part;
  }

  std::optional<BfdDraft> settings_of(const Pattern* pattern) {
    if (pattern == nullptr) return bird_default_bfd(origin_);
    const auto [known, is_new] = settings_.try_emplace(pattern->statement);
    if (is_new) known->second = BfdOptionReader(draft_).read(*pattern->statement);
    return known->second;
  }

  SourceLine origin_;
  Draft& draft_;
  std::vector<Pattern> patterns_;
  std::map<const Statement*, std::optional<BfdDraft>> settings_;
  std::size_t parts_ = 0;
};

}  // namespace

std::vector<InterfaceDraft> with_bfd_settings(std::vector<InterfaceDraft> entries,
                                              const BirdFile& file, Family family, Draft& draft) {
  const auto has_bfd = [](const InterfaceDraft& entry) { return entry.enabled && entry.bfd; };
  if (std::ranges::none_of(entries, has_bfd)) return entries;
  const auto found = std::ranges::find_if(file.protocols, [&](const Protocol& protocol) {
    return takes_sessions(protocol, family, draft.vrf);
  });
  if (found == file.protocols.end()) {
    for (InterfaceDraft& entry : entries) {
      if (entry.bfd)
        draft.note(entry.bfd->origin,
                   "no `protocol bfd` in this file serves it, so BFD is left off");
      entry.bfd.reset();
    }
    return entries;
  }
  BfdProtocol protocol(*found, family, draft);
  std::vector<InterfaceDraft> result;
  for (InterfaceDraft& entry : entries) {
    if (has_bfd(entry)) {
      protocol.split(std::move(entry), result);
    } else {
      result.push_back(std::move(entry));
    }
  }
  return result;
}

}  // namespace verip::importer
