// Translates each `protocol rip` of BIRD 1 or 2. BIRD's RIP advertises the routes that other
// protocols put into its table, so those protocols become redistribution or originated prefixes.
#include <algorithm>
#include <cassert>

#include "base/format.hpp"
#include "config/config.hpp"
#include "import/bird/bfd.hpp"
#include "import/bird/interfaces.hpp"
#include "import/bird/protocols.hpp"
#include "import/dialect.hpp"

namespace verip::importer {
namespace {

constexpr std::int64_t bird_default_ecmp = 16;

const Statement* find_option(const Protocol& protocol, std::string_view words) {
  const auto found = std::ranges::find_if(
      protocol.options, [&](const Statement* option) { return Cursor(*option).consume(words); });
  return found == protocol.options.end() ? nullptr : *found;
}

bool is_switched_on(const Protocol& protocol, std::string_view words) {
  const Statement* option = find_option(protocol, words);
  if (option == nullptr) return false;
  Cursor cursor(*option);
  cursor.consume(words);
  return cursor.flag();
}

// What the RIP protocols of a router have in common.
struct RouterWide {
  std::optional<std::int64_t> ecmp;
  std::optional<bool> installs;
  // Interfaces of `protocol direct`. Added last, because the first entry that matches is used.
  std::vector<InterfaceDraft> silent_entries;
};

class RipTranslator {
 public:
  RipTranslator(const BirdFile& file, const Protocol& rip, RouterWide& router, Draft& draft)
      : file_(file),
        rip_(rip),
        family_(rip.channels.begin()->first),
        channel_(rip.channels.begin()->second),
        router_(router),
        draft_(draft) {}

  void translate() {
    read_options();
    if (channel_.exports()) {
      for (const Protocol& other : file_.protocols) add_source(other);
    } else if (channel_.export_filter == nullptr) {
      draft_.note(rip_.origin, "without `export` BIRD advertises nothing, and nor will veripd");
    }
    add_interfaces();
    find_kernel();
  }

 private:
  void read_options() {
    std::int64_t ecmp = file_.is_version_1 ? 1 : bird_default_ecmp;
    for (const Statement* option : rip_.options) {
      draft_.try_read(option->origin, [&] {
        Cursor cursor(*option);
        if (cursor.consume("interface")) {
          interfaces_.push_back(option);
        } else if (cursor.consume("ecmp")) {
          const bool is_on = cursor.flag();
          ecmp = cursor.consume("limit") ? std::min(cursor.number(1, 255), max_ecmp)
                                         : bird_default_ecmp;
          if (!is_on) ecmp = 1;
        } else if (!cursor.consume("infinity")) {
          shared_options_.push_back(option);
        } else if (cursor.number(0, UINT32_MAX) != infinite_metric) {
          throw Unsupported("veripd's infinity is 16");
        }
      });
    }
    for (const Statement* option : channel_.others)
      draft_.note(option->origin, "veripd has no counterpart, or the statement is misspelt");
    if (router_.ecmp.value_or(ecmp) != ecmp)
      draft_.note(rip_.origin, "it takes the number of equal paths from the first RIP protocol");
    router_.ecmp = router_.ecmp.value_or(ecmp);
  }

  std::optional<std::string> policy_of(const Statement* filter, Direction direction,
                                       std::int64_t cost = 0) {
    if (filter == nullptr) return std::nullopt;
    return translate_bird_filter(*filter, file_.symbols, {family_, direction, cost}, draft_);
  }

  void add_interfaces() {
    if (interfaces_.empty()) {
      draft_.note(rip_.origin, "it names no interface, so it runs on none, as in BIRD");
      for (const Statement* option : shared_options_)
        draft_.note(option->origin, "there is no interface to apply it to");
    }
    if (interfaces_.size() > max_interfaces)
      throw OverLimit(rip_.origin.file, rip_.origin.line, max_interfaces, "interfaces");
    std::vector<InterfaceDraft> entries;
    for (const Statement* statement : interfaces_) {
      std::vector<const Statement*> options = shared_options_;
      for (const Statement& option : statement->block) options.push_back(&option);
      InterfaceDraft common = read_interface_options(options, family_, draft_);
      add_filters(common);
      draft_.try_read(statement->origin, [&] {
        for (InterfaceDraft& entry : read_interface_patterns(*statement, common)) {
          // A later `interface` statement may enable what an earlier one excluded.
          const auto excluded = std::ranges::find_if(entries, [&](const InterfaceDraft& other) {
            return !other.enabled && other.selects_like(entry);
          });
          if (excluded == entries.end()) {
            entries.push_back(std::move(entry));
          } else {
            *excluded = std::move(entry);
          }
        }
      });
    }
    for (InterfaceDraft& entry : with_bfd_settings(std::move(entries), file_, family_, draft_))
      draft_.add_entry(std::move(entry));
  }

  void add_filters(InterfaceDraft& entry) {
    if (auto policy = policy_of(channel_.import_filter, Direction::in, entry.cost.value()))
      entry.imports.push_back(*policy);
    if (!channel_.exports()) {
      entry.exports.push_back(draft_.policies.deny_all());
      return;
    }
    if (!has_direct_ && !file_.has_includes) {
      draft_.note(rip_.origin,
                  "without `protocol direct` BIRD advertises no connected subnet, "
                  "and nor will veripd");
      entry.exports.push_back(draft_.policies.add(
          "not-connected", {{{Match::on("source", {"connected"}), Action::deny}}, Action::permit}));
    }
    if (auto policy = policy_of(channel_.export_filter, Direction::out))
      entry.exports.push_back(*policy);
  }

  const Channel* channel_into_our_table(const Protocol& other) const {
    const auto channel = other.channels.find(family_);
    const bool is_ours = channel != other.channels.end() && channel->second.table == channel_.table;
    return is_ours && !other.is_disabled ? &channel->second : nullptr;
  }

  void add_source(const Protocol& other) {
    if (other.kind == "pipe")
      draft_.note(other.origin, "routes that reach RIP's table through a pipe are not advertised");
    const Channel* channel = channel_into_our_table(other);
    if (channel == nullptr || !channel->imports()) return;
    if (other.kind == "static") {
      add_static_routes(other, *channel);
    } else if (other.kind == "direct") {
      add_direct(other, *channel);
    } else if (other.kind == "kernel" && is_switched_on(other, "learn")) {
      redistribute("kernel", policy_of(channel->import_filter, Direction::out));
    } else if (other.kind == "bgp" || other.kind == "ospf" || other.kind == "babel") {
      draft_.note(other.origin,
                  fmt::format("veripd advertises its routes if the kernel has them as `proto {}`; "
                              "if BIRD goes on installing them, make the source \"bird\"",
                              other.kind));
      redistribute(other.kind, std::nullopt);
    }
  }

  void redistribute(const std::string& source, const std::optional<std::string>& policy) {
    const Redistribution added{source, family_, Metric(1), policy.value_or("")};
    const auto is_same = [&](const Redistribution& other) {
      return other.source == source && other.family == family_ && other.policy == added.policy;
    };
    if (std::ranges::none_of(draft_.redistributions, is_same))
      draft_.redistributions.push_back(added);
  }

  void add_direct(const Protocol& direct, const Channel& channel) {
    has_direct_ = true;
    std::vector<InterfaceDraft> entries;
    for (const Statement* option : direct.options) {
      if (!Cursor(*option).consume("interface")) continue;
      draft_.try_read(option->origin, [&] {
        std::ranges::copy(read_interface_patterns(*option, {.family = family_, .passive = true}),
                          std::back_inserter(entries));
      });
    }
    const auto policy = policy_of(channel.import_filter, Direction::out);
    if (find_option(direct, "interface") == nullptr ||
        (!entries.empty() && entries[0].selects_like({.family = family_}) && entries[0].enabled)) {
      redistribute("connected", policy);
    } else if (policy) {
      draft_.note(direct.origin,
                  "interfaces and a filter together are not carried over; only the "
                  "subnets of RIP's own interfaces are advertised");
    } else {
      draft_.note(direct.origin, "veripd also advertises the subnets of RIP's own interfaces");
      for (InterfaceDraft& entry : entries) {
        entry.silence();
        entry.imports = {draft_.policies.deny_all()};
        router_.silent_entries.push_back(std::move(entry));
      }
    }
  }

  // BIRD advertises a static route whether or not the kernel has it.
  void add_static_routes(const Protocol& protocol, const Channel& channel) {
    if (channel.import_filter != nullptr && !Cursor(*channel.import_filter).consume("import all")) {
      draft_.note(channel.import_filter->origin,
                  "a filter on static routes is not carried over; to be safe, none is advertised");
      return;
    }
    for (const Statement* option : protocol.options) {
      Cursor cursor(*option);
      if (!cursor.consume("route")) continue;
      const auto prefix = Prefix::parse(cursor.peek().text);
      if (!prefix || prefix->family() != family_) {
        draft_.note(option->origin, "not understood: expected a prefix of the channel's family");
        continue;
      }
      draft_.originate(option->origin, *prefix);
      draft_.note(option->origin, option->block.empty()
                                      ? "originated; put the route itself into the kernel"
                                      : "originated, without the attributes in its block; put the "
                                        "route itself into the kernel");
    }
  }

  void find_kernel() {
    bool installs = file_.has_includes;
    for (const Protocol& other : file_.protocols) {
      const Channel* channel = other.kind == "kernel" ? channel_into_our_table(other) : nullptr;
      if (channel == nullptr || !channel->exports()) continue;
      installs = true;
      if (!Cursor(*channel->export_filter).consume("export all"))
        draft_.note(channel->export_filter->origin, "veripd installs all of RIP's routes");
      const Statement* table = find_option(other, "kernel table");
      if (table == nullptr) continue;
      if (!draft_.vrf.empty()) {
        draft_.note(table->origin, "veripd takes the table from the VRF");
        continue;
      }
      draft_.try_read(table->origin, [&] {
        Cursor cursor(*table);
        cursor.consume("kernel table");
        draft_.kernel.set("table", cursor.number(1, INT32_MAX));
      });
    }
    if (!installs) {
      draft_.note(rip_.origin,
                  "no kernel protocol exports its routes; veripd installs none unless "
                  "another RIP protocol's were installed");
    }
    router_.installs = installs || router_.installs.value_or(false);
  }

  const BirdFile& file_;
  const Protocol& rip_;
  Family family_;
  const Channel& channel_;
  RouterWide& router_;
  Draft& draft_;
  std::vector<const Statement*> interfaces_;
  std::vector<const Statement*> shared_options_;
  bool has_direct_ = false;
};

}  // namespace

void read_bird(const std::vector<TextFile>& files, Draft& draft) {
  RouterWide router;
  for (const TextFile& text : files) {
    const std::vector<Statement> statements = parse_bird(text, draft.notes);
    const BirdFile file = read_protocols(text, statements, draft);
    for (const Protocol& protocol : file.protocols) {
      if (protocol.kind != "rip") continue;
      assert(!protocol.channels.empty());  // read_protocols() gives RIP a default channel.
      if (protocol.is_disabled) {
        draft.note(protocol.origin, "it is disabled, so its whole block is left out");
        continue;
      }
      const std::string vrf = protocol.vrf.value_or("");
      draft.rip_vrfs.emplace(vrf, protocol.origin);
      if (vrf == draft.vrf) RipTranslator(file, protocol, router, draft).translate();
    }
  }
  for (InterfaceDraft& entry : router.silent_entries) {
    const auto is_alike = [&](const InterfaceDraft& other) { return other.selects_like(entry); };
    if (draft.entries.empty() || std::ranges::any_of(draft.entries, is_alike)) continue;
    entry.timers = draft.entries[0].timers;
    draft.add_entry(std::move(entry));
  }
  draft.ecmp = router.ecmp.value_or(1);
  if (router.installs == false) draft.kernel.set("install", false);
}

}  // namespace verip::importer
