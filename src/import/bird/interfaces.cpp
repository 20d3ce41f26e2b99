#include "import/bird/interfaces.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "wire/ripng.hpp"

namespace verip::importer {
namespace {

// "2027-01-31 12:00:00", or in BIRD 1 "31-01-2027 12:00:00".
WallTime read_bird_time(Cursor& cursor) {
  std::string text = cursor.text("a date");
  if (text.size() >= 10 && text[2] == '-')
    text = fmt::format("{}-{}-{}{}", text.substr(6, 4), text.substr(3, 2), text.substr(0, 2),
                       text.substr(10));
  std::ranges::replace(text, ' ', 'T');
  const auto time = parse_wall_time(text);
  if (!time) throw Unsupported("this is not a date");
  return *time;
}

wire::Algorithm read_bird_algorithm(Cursor& cursor) {
  if (cursor.consume("keyed md5")) return wire::Algorithm::md5;
  const std::string name =
      cursor.consume("hmac") ? "hmac-" + lower_case(cursor.text("a hash")) : "";
  const std::vector<std::string>& names = wire::algorithm_names();
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) throw Unsupported("RIP has no such algorithm");
  return id_at<wire::Algorithm>(static_cast<std::size_t>(found - names.begin()));
}

void read_bird_key_setting(const Statement& setting, KeyDraft& key, Draft& draft) {
  Cursor cursor(setting);
  if (cursor.consume("id")) {
    key.id = cursor.number(0, INT32_MAX);
    return;
  }
  if (cursor.consume("algorithm")) {
    key.algorithm = read_bird_algorithm(cursor);
    return;
  }
  const bool only_send = cursor.consume("generate");
  const bool only_accept = cursor.consume("accept");
  const bool is_start = cursor.consume("from");
  if (!is_start) cursor.expect("to");
  const WallTime time = read_bird_time(cursor);
  if (!only_accept) (is_start ? key.send.from : key.send.until) = time;
  if (!only_send) (is_start ? key.accept.from : key.accept.until) = time;
  draft.note(setting.origin, "carried over, with the time taken as UTC");
}

class OptionReader {
 public:
  OptionReader(Family family, Draft& draft) : entry_{.family = family}, draft_(draft) {}

  InterfaceDraft read(const std::vector<const Statement*>& options) {
    for (const Statement* option : options) read_option(*option);
    if (entry_.family == Family::ipv4 && entry_.receive != no_version)
      entry_.receive = is_version_only_ ? entry_.send : both_versions;
    apply_authentication();
    return std::move(entry_);
  }

 private:
  enum class Authentication : std::uint8_t { none, plaintext, cryptographic };

  void read_option(const Statement& option) {
    draft_.try_read(option.origin, [&] {
      Cursor cursor(option);
      if (!read_timer(cursor) && !read_sending(cursor, option) && !read_security(cursor, option))
        throw Unsupported("veripd has no counterpart, or the statement is misspelt");
      cursor.expect_end();
    });
  }

  bool read_timer(Cursor& cursor) {
    if (cursor.consume("update time") || cursor.consume("period")) {
      entry_.timers.update = cursor.number(1, longest_timer);
    } else if (cursor.consume("timeout time")) {
      entry_.timers.timeout = cursor.number(1, longest_timer);
    } else if (cursor.consume("garbage time")) {
      entry_.timers.garbage = cursor.number(1, longest_timer);
    } else {
      return false;
    }
    return true;
  }

  bool read_sending(Cursor& cursor, const Statement& option) {
    if (cursor.consume("metric")) {
      entry_.cost = Metric(cursor.number(1, max_cost));
    } else if (cursor.consume("mode")) {
      read_mode(cursor);
    } else if (cursor.consume("passive")) {
      entry_.passive = cursor.flag();
    } else if (cursor.consume("address")) {
      read_destination(cursor, option);
    } else if (cursor.consume("version only")) {
      is_version_only_ = cursor.flag();
    } else if (cursor.consume("version")) {
      entry_.send = cursor.number(1, 2) == 1 ? only_version_1 : Versions();
    } else if (cursor.consume("split horizon")) {
      splits_ = cursor.flag();
    } else if (cursor.consume("poison reverse")) {
      poisons_ = cursor.flag();
    } else if (cursor.consume("demand circuit")) {
      entry_.demand_circuit = cursor.flag();
    } else if (cursor.consume("bfd")) {
      read_bfd_switch(cursor, option);
    } else if (cursor.consume("port")) {
      if (cursor.number(0, UINT16_MAX) !=
          (entry_.family == Family::ipv4 ? wire::rip_port : wire::ripng_port))
        throw Unsupported("veripd uses only RIP's own port");
    } else if (cursor.consume("check link") || cursor.consume("check zero")) {
      if (!cursor.flag()) throw Unsupported("veripd always checks this");
    } else {
      return false;
    }
    entry_.horizon = poisons_ ? SplitHorizon::poisoned_reverse : SplitHorizon::simple;
    if (!splits_) entry_.horizon = SplitHorizon::off;
    return true;
  }

  void read_bfd_switch(Cursor& cursor, const Statement& option) {
    entry_.bfd = cursor.flag() ? std::optional(BfdDraft{option.origin}) : std::nullopt;
  }

  void read_mode(Cursor& cursor) {
    if (cursor.consume("quiet")) {
      entry_.passive = true;
    } else if (cursor.consume("nolisten")) {
      entry_.receive = no_version;
    } else if (cursor.consume("version1")) {
      entry_.send = only_version_1;
    } else {
      entry_.broadcast = cursor.consume("broadcast");
      if (!entry_.broadcast) cursor.expect("multicast");
    }
  }

  void read_destination(Cursor& cursor, const Statement& option) {
    const auto address = Address::parse(cursor.text("an address"));
    if (!address || address->family() != entry_.family || address->is_multicast() ||
        address->is_unspecified() || address->is_loopback())
      throw Unsupported("veripd sends only to RIP's own group, by broadcast, or to neighbours");
    entry_.neighbours = {*address};
    entry_.passive = true;
    draft_.note(option.origin,
                "carried over as the only neighbour, so it must be a unicast address");
  }

  bool read_security(Cursor& cursor, const Statement& option) {
    if (cursor.consume("authentication")) {
      authentication_line_ = option.origin;
      authentication_ = Authentication::cryptographic;  // Also if the method is unreadable.
      if (cursor.consume("none")) authentication_ = Authentication::none;
      if (cursor.consume("plaintext")) authentication_ = Authentication::plaintext;
      if (!cursor.consume("cryptographic")) cursor.consume("md5");
    } else if (cursor.consume("passwords")) {
      for (const Statement& password : option.block) read_option(password);
    } else if (cursor.consume("password") || cursor.consume("key")) {
      entry_.keys.push_back(read_bird_password(cursor, option, ++passwords_, draft_));
    } else {
      return false;
    }
    return true;
  }

  void apply_authentication() {
    if (authentication_ == Authentication::none) {
      for (const KeyDraft& key : entry_.keys)
        draft_.note(key.origin, "without `authentication` it is not used, as in BIRD");
      entry_.keys.clear();
    } else if (entry_.keys.empty()) {
      draft_.note(authentication_line_,
                  "it has no usable key, so nothing is sent or heard here until you add one");
      entry_.silence();
    }
    if (authentication_ != Authentication::plaintext) return;
    for (KeyDraft& key : entry_.keys) key.algorithm = wire::Algorithm::password;
  }

  InterfaceDraft entry_;
  Draft& draft_;
  bool splits_ = true;
  bool poisons_ = true;
  bool is_version_only_ = false;
  Authentication authentication_ = Authentication::none;
  SourceLine authentication_line_;
  std::int64_t passwords_ = 0;
};

}  // namespace

KeyDraft read_bird_password(Cursor& cursor, const Statement& option, std::int64_t id,
                            Draft& draft) {
  KeyDraft key{.origin = option.origin, .id = id, .raw_long_secret = true};
  key.is_hex = !cursor.peek().is_string;
  key.secret = cursor.text("a secret");
  if (key.is_hex) std::erase(key.secret, ':');
  if ((key.is_hex && !from_hex(key.secret)) || !cursor.at_end())
    throw Unsupported("not understood: expected a secret in quotes or in hex");
  for (const Statement& setting : option.block) {
    try {
      read_bird_key_setting(setting, key, draft);
    } catch (const Unsupported& error) {
      draft.note(setting.origin, error.what());
      throw Unsupported("this key is left out, since one of its settings is");
    }
  }
  return key;
}

std::vector<InterfaceDraft> read_interface_patterns(const Statement& statement,
                                                    const InterfaceDraft& common) {
  Cursor cursor(statement);
  cursor.expect("interface");
  std::vector<InterfaceDraft> entries;
  do {
    InterfaceDraft entry = common;
    entry.origin = statement.origin;
    entry.enabled = !cursor.consume("-");
    const bool has_name = cursor.peek().is_string;
    if (has_name) entry.name = cursor.text("a name");
    if (const auto network = Prefix::parse(cursor.peek().text)) {
      cursor.text("a prefix");
      entry.networks = {*network};
      if (network->family() != common.family) continue;
    } else if (!has_name) {
      cursor.fail_expecting("a name in quotes, or a prefix");
    }
    entries.push_back(std::move(entry));
  } while (cursor.consume(","));
  cursor.expect_end();
  return entries;
}

InterfaceDraft read_interface_options(const std::vector<const Statement*>& options, Family family,
                                      Draft& draft) {
  return OptionReader(family, draft).read(options);
}

}  // namespace verip::importer
