#include <algorithm>
#include <array>

#include "base/ids.hpp"
#include "config/config.hpp"
#include "import/draft.hpp"

namespace verip::importer {
namespace {

const char* family_word(Family family) { return family == Family::ipv4 ? "ipv4" : "ipv6"; }

template <typename Items>
void set_texts(Value& table, const char* key, const Items& items) {
  Value::List texts;
  for (const auto& item : items) texts.emplace_back(item.to_string());
  if (!texts.empty()) table.set(key, std::move(texts));
}

void set_versions(Value& table, const char* key, Versions versions) {
  if (versions == only_version_1) table.set(key, 1);
  if (versions == both_versions) table.set(key, Value::List{1, 2});
  if (versions == no_version) table.set(key, Value::List());
}

void set_lifetime(Value& key, const std::string& use, const KeyLifetime& lifetime) {
  if (lifetime.from) key.set(use + "_from", format_wall_time(*lifetime.from));
  if (lifetime.until) key.set(use + "_until", format_wall_time(*lifetime.until));
}

void set_secret(Value& document, const KeyDraft& key) {
  // Decoded or shortened, a secret need not be valid UTF-8.
  const bool is_ascii =
      std::ranges::all_of(key.secret, [](char c) { return c >= ' ' && c <= '~'; });
  if (is_ascii) {
    document.set(key.is_hex ? "secret_hex" : "secret", key.secret);
  } else {
    document.set("secret_hex", to_hex(as_bytes(key.secret)));
  }
}

Value key_document(const KeyDraft& key) {
  Value document = Value::object();
  if (key.algorithm != wire::Algorithm::password) document.set("id", key.id);
  document.set("algorithm", wire::algorithm_names()[raw(key.algorithm)]);
  set_secret(document, key);
  if (key.algorithm == wire::Algorithm::md5) {
    if (key.md5_length_20) document.set("md5_length", 20);
  } else if (key.algorithm != wire::Algorithm::password && key.raw_long_secret) {
    document.set("long_secret", "bird");
  }
  set_lifetime(document, "send", key.send);
  set_lifetime(document, "accept", key.accept);
  return document;
}

Value bfd_document(const BfdDraft& bfd) {
  const BfdDraft defaults;
  if (bfd.transmit == defaults.transmit && bfd.multiplier == defaults.multiplier &&
      bfd.keys.empty())
    return true;
  Value table = Value::object({{"interval", std::chrono::duration<double>(bfd.transmit).count()},
                               {"multiplier", bfd.multiplier}});
  Value::List keys;
  for (const KeyDraft& key : bfd.keys) {
    Value document =
        Value::object({{"id", key.id},
                       {"algorithm", bfd.is_meticulous ? "meticulous-keyed-sha1" : "keyed-sha1"}});
    set_secret(document, key);
    keys.push_back(std::move(document));
  }
  if (!keys.empty()) table.set("keys", std::move(keys));
  return table;
}

void set_ipv4_settings(Value& table, const InterfaceDraft& entry) {
  if (entry.unnumbered) table.set("unnumbered", true);
  set_versions(table, "send_version", entry.send);
  set_versions(table, "receive_version", entry.receive);
  if (entry.broadcast && entry.send.v2) table.set("broadcast", true);
  if (entry.auto_summary && entry.send.v2) table.set("auto_summary", true);
  Value::List keys;
  for (const KeyDraft& key : entry.keys) keys.push_back(key_document(key));
  if (!keys.empty()) table.set("keys", std::move(keys));
}

Value entry_document(const InterfaceDraft& entry, const TimerSeconds& common) {
  constexpr std::array horizons{"poisoned-reverse", "simple", "off"};
  Value table = Value::object();
  if (entry.name != "*" || entry.networks.empty()) table.set("name", entry.name);
  set_texts(table, "network", entry.networks);
  if (entry.family == Family::ipv6) table.set("family", "ipv6");
  if (!entry.enabled) {
    table.set("enabled", false);
    return table;
  }
  if (entry.cost != Metric(1)) table.set("cost", entry.cost.value());
  if (entry.passive) table.set("passive", true);
  set_texts(table, "neighbours", entry.neighbours);
  if (entry.horizon != SplitHorizon::poisoned_reverse)
    table.set("split_horizon", horizons[raw(entry.horizon)]);
  set_texts(table, "summaries", entry.summaries);
  if (entry.demand_circuit) table.set("demand_circuit", true);
  if (entry.timers.update != common.update || entry.timers.timeout != common.timeout) {
    table.set("update", entry.timers.update);
    table.set("timeout", entry.timers.timeout);
  }
  if (!entry.imports.empty()) table.set("import", entry.imports);
  if (!entry.exports.empty()) table.set("export", entry.exports);
  if (entry.family == Family::ipv4) set_ipv4_settings(table, entry);
  if (entry.bfd) table.set("bfd", bfd_document(*entry.bfd));
  return table;
}

Value timers_document(const TimerSeconds& timers) {
  const TimerSeconds defaults;
  Value table = Value::object();
  if (timers.update != defaults.update || timers.timeout != defaults.timeout ||
      timers.garbage != defaults.garbage) {
    table = Value::object(
        {{"update", timers.update}, {"timeout", timers.timeout}, {"garbage", timers.garbage}});
  }
  if (timers.holddown != defaults.holddown) table.set("holddown", timers.holddown);
  return table;
}

Value::List redistribute_list(const Draft& draft) {
  std::vector<Redistribution> ordered = draft.redistributions;
  // veripd uses the first entry that matches, and "kernel" matches nearly all, so it goes last.
  std::ranges::stable_partition(ordered, [](const auto& item) { return item.source != "kernel"; });
  Value::List list;
  for (const Redistribution& item : ordered) {
    Value table = Value::object({{"source", item.source}, {"family", family_word(item.family)}});
    if (item.metric != Metric(1)) table.set("metric", item.metric.value());
    if (!item.policy.empty()) table.set("policy", std::vector{item.policy});
    list.push_back(std::move(table));
  }
  return list;
}

std::vector<std::string> policies_in_use(const Draft& draft) {
  std::vector<std::string> used;
  for (const Redistribution& item : draft.redistributions) {
    if (!item.policy.empty()) used.push_back(item.policy);
  }
  for (const InterfaceDraft& entry : draft.entries) {
    if (!entry.enabled) continue;
    std::ranges::copy(entry.imports, std::back_inserter(used));
    std::ranges::copy(entry.exports, std::back_inserter(used));
  }
  return used;
}

}  // namespace

Value config_document(const Draft& draft) {
  Value config = Value::object({{"format", config_format}});
  if (!draft.linux_vrf.empty()) config.set("vrf", draft.linux_vrf);
  if (draft.ecmp != 1) config.set("ecmp", draft.ecmp);
  set_texts(config, "originate", draft.originations);

  const TimerSeconds timers = draft.entries.empty() ? TimerSeconds() : draft.entries[0].timers;
  if (const Value table = timers_document(timers); !table.members().empty())
    config.set("timers", table);
  if (!draft.kernel.members().empty()) config.set("kernel", draft.kernel);
  if (!draft.redistributions.empty()) config.set("redistribute", redistribute_list(draft));

  Value::List entries;
  for (const InterfaceDraft& entry : draft.entries)
    entries.push_back(entry_document(entry, timers));
  if (!entries.empty()) config.set("interface", std::move(entries));
  if (const auto used = policies_in_use(draft); !used.empty())
    config.set("policy", draft.policies.document(used));
  return config;
}

}  // namespace verip::importer
