#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "daemon/config.hpp"
#include "daemon/interface_reader.hpp"
#include "daemon/manifest_fit.hpp"
#include "defence/registry.hpp"
#include "network/key_file.hpp"
#include "network/manifest_file.hpp"
#include "platform/files.hpp"
#include "router/links.hpp"

namespace verip {
namespace {

Timers read_timers(const Field& table) {
  table.allow_only({"update", "timeout", "garbage"});
  Timers timers;
  if (const auto field = table.find("update")) timers.update = field->seconds(0.1, 86400);
  if (const auto field = table.find("timeout")) timers.timeout = field->seconds(0.1, 604800);
  if (const auto field = table.find("garbage")) timers.garbage = field->seconds(0.1, 604800);
  if (timers.timeout <= timers.update) {
    table.fail(fmt::format(
        "timeout ({} s) must be longer than update ({} s), or routes expire between updates",
        to_seconds(timers.timeout), to_seconds(timers.update)));
  }
  return timers;
}

Limits read_limits(const Field& table) {
  table.allow_only({"routes", "routes_per_neighbour", "neighbours", "held_per_neighbour",
                    "refused_per_neighbour"});
  Limits limits;
  const auto read = [&](std::string_view key, std::size_t& limit, std::int64_t most) {
    if (const auto field = table.find(key)) limit = field->integer(1, most);
  };
  read("routes", limits.routes, 1'000'000'000);
  read("routes_per_neighbour", limits.routes_per_neighbour, 1'000'000'000);
  read("neighbours", limits.neighbours, max_neighbours);
  read("held_per_neighbour", limits.held_per_neighbour, 10'000'000);
  read("refused_per_neighbour", limits.refused_per_neighbour, 10'000'000);
  return limits;
}

class ConfigReader {
 public:
  ConfigReader(const Value& document, const std::string& file, const Preloaded& preloaded)
      : root_(document, file), file_(file), preloaded_(preloaded) {}

  DaemonConfig read() {
    root_.require_format(config_format);
    root_.allow_only({"format", "router", "manifest", "authority", "private_key_file", "defences",
                      "mode", "redistribute", "originate", "timers", "limits", "side_channel",
                      "defence", "interface"});
    read_routing();
    read_interfaces();
    read_manifest_and_name();
    read_authority();
    read_private_key();
    if (router().manifest) require_fit_with_manifest(root_, router());
    read_defences();
    return std::move(config_);
  }

 private:
  RouterConfig& router() { return config_.router; }

  // A missing file is reported at the key that names it.
  TextFile read_named_file(const Field& field) const {
    const std::string path = path_beside(file_, field.text());
    try {
      return read_text_file(path);
    } catch (const Error& error) {
      field.fail(error.what());
    }
  }

  void read_routing() {
    if (const auto timers = root_.find("timers")) router().timers = read_timers(*timers);
    if (const auto limits = root_.find("limits")) router().limits = read_limits(*limits);
    for (const Field& source : root_.items("redistribute")) {
      router().redistribute_connected = source.choice({"connected"}) == 0;
    }
    for (const Field& prefix : root_.items("originate")) {
      if (prefix.prefix().family() != Family::ipv4) prefix.fail("RIPv2 carries only IPv4 prefixes");
      router().originate.push_back(prefix.prefix());
    }
  }

  void read_interfaces() {
    for (const Field& field : root_.items("interface")) {
      InterfaceConfig interface = read_interface(field, file_);
      if (router().interface_named(interface.name))
        field.fail(fmt::format("{} is listed twice", in_quotes(interface.name)));
      router().interfaces.push_back(std::move(interface));
    }
  }

  void read_manifest_and_name() {
    router().manifest = preloaded_.manifest;
    if (const auto field = root_.find("manifest"); field && !router().manifest) {
      const TextFile file = read_named_file(*field);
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
    const crypto::PrivateKey key = read_key_file(read_named_file(*field));
    router().private_key = key;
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
      if (port.integer(1, 65535) == 520 || port.integer(1, 65535) == 521)
        port.fail("520 and 521 carry only standard RIP");
    }
    if (const auto tables = root_.find("defence")) {
      if (!tables->is_table())
        tables->fail("did you mean 'defences'? [defence.NAME] holds one defence's settings");
      tables->allow_only(defence_names());
    }
    for (const Field& name : root_.items("defences")) add_defence(name);
  }

  void add_defence(const Field& name) {
    // These two are what scenarios call plain and authenticated RIP.
    if (lower_case(name.text()) == "none") return;
    if (lower_case(name.text()) == "auth") {
      require_keys_everywhere(name);
      return;
    }
    const DefenceKind* kind = find_defence(name.text());
    if (!kind) name.fail(unknown_name("defence", name.text(), defence_names()));
    if (std::ranges::count(router().defences, kind->name, &DefenceChoice::name) != 0) {
      name.fail(fmt::format("{} is listed twice", kind->name));
    }
    require_means(name, *kind);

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
      if (!interface.keys.empty() || interface.name == "lo") continue;
      name.fail(
          fmt::format("auth is listed, but interface {} has no keys", in_quotes(interface.name)));
    }
  }

  void require_means(const Field& name, const DefenceKind& kind) {
    if (kind.needs_manifest && !router().manifest) {
      name.fail(fmt::format(
          "{} needs a manifest: add manifest = \"network.toml\" and router = \"NAME\"", kind.name));
    }
    if (!kind.needs_keys) return;
    const auto& key = router().private_key;
    if (!key)
      name.fail(fmt::format("{} needs private_key_file; make one with `verip key new`", kind.name));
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

DaemonConfig read_config(const Value& document, const std::string& file,
                         const Preloaded& preloaded) {
  return ConfigReader(document, file, preloaded).read();
}

DaemonConfig load_config(const std::string& path) {
  const Value document = parse_toml(read_text_file(path));
  if (looks_like_manifest(document))
    throw error_at(path, 0, "this is a manifest, not a router's configuration");
  return read_config(document, path);
}

}  // namespace verip
