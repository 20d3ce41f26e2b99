#include <algorithm>
#include <cassert>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "config/bfd_reader.hpp"
#include "config/config.hpp"
#include "config/interface_reader.hpp"
#include "config/key_reader.hpp"
#include "config/manifest_check.hpp"
#include "defence/registry.hpp"
#include "manifest/key_file.hpp"
#include "manifest/manifest_file.hpp"
#include "os/files.hpp"
#include "router/links.hpp"

namespace verip {
namespace {

Timers read_timers(const Field& table) {
  table.allow_only({"update", "timeout", "garbage", "holddown", "triggered"});
  Timers timers;
  if (const auto field = table.find("update"))
    timers.update = field->seconds(min_timer_seconds, max_update_seconds);
  if (const auto field = table.find("timeout"))
    timers.timeout = field->seconds(min_timer_seconds, max_timeout_seconds);
  if (const auto field = table.find("garbage"))
    timers.garbage = field->seconds(min_timer_seconds, max_timeout_seconds);
  if (const auto field = table.find("holddown"))
    timers.holddown = field->seconds(0, max_timeout_seconds);
  require_timeout_after_update(table, timers.update, timers.timeout);
  return timers;
}

Limits read_limits(const Field& table) {
  table.allow_only({"routes", "routes_per_neighbour", "redistributed", "remembered_packets",
                    "neighbours", "held_per_neighbour", "refused_per_neighbour"});
  Limits limits;
  const auto read = [&](std::string_view key, std::size_t& limit, std::int64_t most) {
    if (const auto field = table.find(key)) limit = field->integer(1, most);
  };
  read("routes", limits.routes, 1'000'000'000);
  read("routes_per_neighbour", limits.routes_per_neighbour, 1'000'000'000);
  read("redistributed", limits.redistributed, 1'000'000'000);
  read("remembered_packets", limits.remembered_packets, 10'000'000);
  read("neighbours", limits.neighbours, max_neighbours);
  read("held_per_neighbour", limits.held_per_neighbour, 10'000'000);
  read("refused_per_neighbour", limits.refused_per_neighbour, 10'000'000);
  return limits;
}

Redistribution read_redistribution(const Field& field, Policies& policies) {
  if (field.is_table()) field.allow_only({"source", "family", "metric", "tag", "policy"});
  const Field source = field.is_table() ? field.at("source") : field;
  Redistribution rule{.sources = read_source(source)};
  if (rule.sources.test(raw(RouteSource::rip)) || rule.sources.test(raw(RouteSource::originated)))
    source.fail("these routes are always advertised");
  if (!field.is_table()) return rule;
  if (const auto family = field.find("family")) rule.family = read_family(*family);
  if (const auto metric = field.find("metric")) rule.metric = metric->metric();
  if (const auto tag = field.find("tag")) rule.tag = read_tag(*tag);
  rule.policy = policies.chain(field, "policy");
  return rule;
}

wire::Entry read_origination(const Field& field) {
  if (!field.is_table()) return {.prefix = field.prefix(), .metric = Metric::connected()};
  field.allow_only({"prefix", "metric", "tag"});
  wire::Entry entry{.prefix = field.at("prefix").prefix(), .metric = Metric::connected()};
  if (const auto metric = field.find("metric")) entry.metric = metric->metric();
  if (const auto tag = field.find("tag")) entry.tag = read_tag(*tag);
  return entry;
}

// veripd removes every route of its protocol that it has not learned, so it must not share a
// number.
std::uint8_t read_protocol(const Field& field) {
  if (lower_case(field.value().text()) == "rip") return KernelTable::rip_protocol;
  const auto number = static_cast<std::uint8_t>(field.integer(0, 255));
  constexpr std::uint8_t first_unassigned = 100;
  constexpr std::uint8_t first_of_frr = 186;
  constexpr std::uint8_t last_of_frr = 199;
  const bool is_free =
      number >= first_unassigned && (number < first_of_frr || number > last_of_frr);
  if (!is_free && number != KernelTable::rip_protocol)
    field.fail("other programs' routes may have this number; use 100 to 185, or 200 to 255");
  return number;
}

ProcessConfig read_process(const Field& root) {
  ProcessConfig config;
  if (const auto user = root.find("user")) config.user = user->text();
  if (const auto vrf = root.find("vrf")) {
    config.vrf = vrf->text();
    require_interface_name(*vrf);
    if (config.vrf == default_vrf) config.vrf.clear();
  }
  if (const auto table = root.find("kernel")) {
    table->allow_only({"table", "priority", "protocol", "install", "graceful_restart"});
    KernelConfig& kernel = config.kernel;
    if (const auto field = table->find("table"))
      kernel.target.table = static_cast<std::uint32_t>(field->integer(1, UINT32_MAX));
    if (const auto field = table->find("priority"))
      kernel.target.explicit_priority = static_cast<std::uint32_t>(field->integer(1, UINT32_MAX));
    if (const auto field = table->find("protocol")) kernel.target.protocol = read_protocol(*field);
    if (const auto field = table->find("install")) kernel.install = field->boolean();
    if (const auto field = table->find("graceful_restart"))
      kernel.graceful_restart = field->boolean();
  }
  if (const auto table = root.find("metrics")) {
    table->allow_only({"address", "port"});
    MetricsConfig& metrics = config.metrics.emplace();
    if (const auto field = table->find("address")) metrics.address = field->address();
    if (const auto field = table->find("port"))
      metrics.port = static_cast<std::uint16_t>(field->integer(1, 65535));
  }
  return config;
}

class ConfigReader {
 public:
  ConfigReader(const Value& document, const std::string& file, const Preloaded& preloaded)
      : root_(document, file), file_(file), preloaded_(preloaded) {}

  DaemonConfig read() {
    root_.require_format(config_format);
    root_.allow_only({"format",   "router",       "manifest",     "authority", "private_key_file",
                      "defences", "mode",         "redistribute", "originate", "timers",
                      "limits",   "side_channel", "defence",      "interface", "ecmp",
                      "import",   "export",       "policy",       "kernel",    "metrics",
                      "user",     "vrf"});
    Policies policies(root_.find("policy"));
    read_routing(policies);
    read_interfaces(policies);
    config_.process = read_process(root_);
    read_manifest_and_name();
    read_authority();
    read_private_key();
    if (router().manifest) check_against_manifest(root_, router());
    read_defences();
    return std::move(config_);
  }

 private:
  RouterConfig& router() { return config_.router; }

  void read_routing(Policies& policies) {
    if (const auto timers = root_.find("timers")) {
      router().timers = read_timers(*timers);
      if (const auto field = timers->find("triggered"))
        router().triggering = field->choice<Triggering>({"fast", "rfc2453"});
    }
    if (const auto limits = root_.find("limits")) router().limits = read_limits(*limits);
    if (const auto paths = root_.find("ecmp")) router().max_paths = paths->integer(1, 64);
    for (const Field& field : root_.items("redistribute"))
      router().redistribute.push_back(read_redistribution(field, policies));
    for (const Field& field : root_.items("originate"))
      router().originate.push_back(read_origination(field));
  }

  void read_interfaces(Policies& policies) {
    InterfaceConfig inherited{.import_policy = policies.chain(root_, "import"),
                              .export_policy = policies.chain(root_, "export"),
                              .update = router().timers.update,
                              .timeout = router().timers.timeout,
                              .max_routes = router().limits.routes_per_neighbour};
    for (const Field& field : root_.items("interface")) {
      if (router().interfaces.size() == max_interfaces)
        field.fail(fmt::format("over the limit of {} interfaces", max_interfaces));
      inherited.keys = read_keys(field, file_, preloaded_.read);
      inherited.bfd = read_bfd(field, file_, preloaded_.read);
      std::vector<Field> keys = field.items("keys");
      if (const auto bfd = field.find("bfd"); bfd && bfd->is_table())
        std::ranges::copy(bfd->items("keys"), std::back_inserter(keys));
      for (const Field& key : keys) {
        const auto named = key.find("secret_file");
        config_.secret_files.insert(named ? path_beside(file_, named->text()) : file_);
      }
      InterfaceConfig interface = read_interface(field, inherited, policies);
      const auto is_duplicate = [&](const InterfaceConfig& earlier) {
        return earlier.name == interface.name && earlier.networks == interface.networks &&
               earlier.ipv4 == interface.ipv4 && earlier.ipv6 == interface.ipv6;
      };
      if (std::ranges::any_of(router().interfaces, is_duplicate))
        field.fail(fmt::format("{} is listed twice", in_quotes(interface.name)));
      router().interfaces.push_back(std::move(interface));
    }
  }

  void read_manifest_and_name() {
    router().manifest = preloaded_.manifest;
    if (const auto field = root_.find("manifest"); field && !router().manifest) {
      const TextFile file = read_named_file(*field, file_, preloaded_.read);
      config_.manifest_path = file.name;
      router().manifest = std::make_shared<const Manifest>(read_manifest(file));
    }
    const Manifest* manifest = router().manifest.get();
    if (!manifest) return;
    const auto name = root_.find("router");
    if (!name) root_.at("manifest").fail("also give this router's name in it: router = \"...\"");
    const auto self = manifest->find(name->text());
    if (!self)
      name->fail(unknown_name("router", name->text(), manifest->names(manifest->routers())));
    router().self = *self;
  }

  void read_authority() {
    const auto field = root_.find("authority");
    if (!field) return;
    const auto key = crypto::PublicKey::parse(field->text());
    if (!key) field->fail("this is not a public key; `verip key public FILE` prints one");
    if (!router().manifest) field->fail("there is no manifest for it to have signed");
    const NetworkDescription& network = router().manifest->description();
    if (!network.signature)
      field->fail(
          fmt::format("{} is not signed; use `verip manifest sign`", config_.manifest_path));
    if (!is_signed_by(network, *key)) {
      field->fail(fmt::format(
          "the signature in {} is not this key's, or the file was changed after signing",
          config_.manifest_path));
    }
    config_.authority = key;
  }

  void read_private_key() {
    router().private_key = preloaded_.private_key;
    const auto field = root_.find("private_key_file");
    if (!field) return;
    const crypto::PrivateKey key = read_key_file(read_named_file(*field, file_, preloaded_.read));
    router().private_key = key;
    config_.secret_files.insert(path_beside(file_, field->text()));
    if (!router().manifest) return;
    const auto& listed = router().manifest->router(router().self).public_key;
    if (listed && *listed != key.public_key()) {
      field->fail(fmt::format("its public key is {}, but the manifest has {} for this router",
                              key.public_key(), *listed));
    }
  }

  void read_defences() {
    if (const auto mode = root_.find("mode"))
      router().mode = mode->choice<Mode>({"enforce", "monitor"});
    if (const auto table = root_.find("side_channel")) {
      table->allow_only({"port"});
      const Field port = table->at("port");
      router().side_channel_port = static_cast<std::uint16_t>(port.integer(1, 65535));
      if (wire::is_rip_port(router().side_channel_port))
        port.fail("520 and 521 carry only standard RIP");
    }
    if (const auto tables = root_.find("defence")) {
      if (!tables->is_table())
        tables->fail("did you mean 'defences'? [defence.NAME] holds one defence's settings");
      for (const Field& table : tables->members()) {
        if (const auto cause = why_left_out(table.key())) table.fail(*cause);
      }
      tables->allow_only(defence_names());
    }
    for (const Field& name : root_.items("defences")) add_defence(name);
  }

  void add_defence(const Field& name) {
    // "none" and "auth" are no defences, but scenarios' names for plain and authenticated RIP.
    if (lower_case(name.text()) == "none") return;
    if (lower_case(name.text()) == "auth") {
      require_keys_everywhere(name);
      return;
    }
    if (const auto cause = why_left_out(name.text())) name.fail(*cause);
    const DefenceKind* kind = find_defence(name.text());
    if (!kind) name.fail(unknown_name("defence", name.text(), defence_names()));
    if (std::ranges::count(router().defences, kind->name, &DefenceChoice::name) != 0)
      name.fail(fmt::format("{} is listed twice", kind->name));
    require_prerequisites(name, *kind);

    Value empty = Value::object();
    empty.set_line(name.value().line());
    const auto tables = root_.find("defence");
    const Field settings =
        (tables ? tables->find(kind->name) : std::nullopt).value_or(Field(empty, file_));
    router().defences.push_back(
        {kind->name, kind->configure(settings, router()), kind->uses_side_channel});
  }

  void require_keys_everywhere(const Field& name) {
    for (const InterfaceConfig& interface : router().interfaces) {
      if (!interface.keys.empty() || !interface.enabled || !interface.ipv4 ||
          interface.name == "lo")
        continue;
      name.fail(
          fmt::format("auth is listed, but interface {} has no keys", in_quotes(interface.name)));
    }
  }

  void require_prerequisites(const Field& name, const DefenceKind& kind) {
    if (kind.needs_manifest && !router().manifest) {
      name.fail(fmt::format(
          "{} needs a manifest: add manifest = \"network.toml\" and router = \"NAME\"", kind.name));
    }
    if (!kind.needs_keys) return;
    const auto& key = router().private_key;
    if (!key)
      name.fail(fmt::format("{} needs private_key_file; make one with `verip key new`", kind.name));
    assert(router().manifest);  // A defence that sets needs_keys also sets needs_manifest.
    if (!router().manifest->router(router().self).public_key) {
      name.fail(fmt::format("{} needs this router's key in the manifest: public_key = \"{}\"",
                            kind.name, key->public_key()));
    }
  }

  Field root_;
  const std::string& file_;
  const Preloaded& preloaded_;
  DaemonConfig config_;
};

}  // namespace

std::vector<std::string> exposed_secrets(const DaemonConfig& config) {
  std::vector<std::string> warnings;
  for (const std::string& path : config.secret_files) {
    if (is_readable_by_all(path))
      warnings.push_back(
          fmt::format("{} holds a secret, and any user can read it; use chmod 600", path));
  }
  return warnings;
}

DaemonConfig read_config(const Value& document, const std::string& file,
                         const Preloaded& preloaded) {
  return ConfigReader(document, file, preloaded).read();
}

DaemonConfig load_config(const std::string& path, const FileReader& read) {
  const Value document = parse_toml(read(path));
  if (looks_like_manifest(document))
    throw error_at(path, 0, "this is a manifest, not a router's configuration");
  return read_config(document, path, {.read = read});
}

}  // namespace verip
