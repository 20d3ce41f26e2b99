#include <algorithm>
#include <set>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/commands.hpp"
#include "cli/common.hpp"
#include "cli/new_files.hpp"
#include "config/config_draft.hpp"
#include "manifest/addressing.hpp"
#include "manifest/key_file.hpp"
#include "manifest/manifest_file.hpp"
#include "os/files.hpp"

namespace verip {
namespace {

std::string new_rip_secret(wire::Algorithm algorithm) {
  const bool is_short = algorithm == wire::Algorithm::password || algorithm == wire::Algorithm::md5;
  // As text, so that it can be typed into other routers. BIRD and RFC 4822 agree on a key only
  // while it is no longer than the digest.
  const std::size_t longest = algorithm == wire::Algorithm::hmac_sha1 ? 20 : 32;
  Bytes bytes((is_short ? wire::short_secret_size : longest) / 2);
  crypto::random_bytes(bytes);
  return to_hex(bytes);
}

std::vector<NewFile> draft_files(NetworkDescription network, const Arguments& arguments) {
  const DefenceList defences =
      parse_defences(arguments.has("--defence") ? arguments.all("--defence")
                                                : std::vector<std::string>{"topology"});
  const std::size_t algorithm =
      arguments.choice("--algorithm", wire::algorithm_names(), "hmac-sha256");
  DraftOptions options{.manifest_file = "../network.toml",
                       .private_key_file = "router.key",
                       .defences = defences.names};
  const auto has_ipv6 = [](const LinkDescription& link) {
    return std::ranges::count(link.subnets, Family::ipv6, &Prefix::family) != 0;
  };
  if (std::ranges::any_of(network.links, has_ipv6)) options.families.push_back(Family::ipv6);
  std::vector<NewFile> files;
  if (defences.authenticated) {
    options.rip_key = Value::object({{"id", 1},
                                     {"algorithm", wire::algorithm_names()[algorithm]},
                                     {"secret_file", "../rip.secret"}});
    files.push_back({"rip.secret", new_rip_secret(id_at<wire::Algorithm>(algorithm)) + '\n',
                     Access::owner_only});
  }

  std::set<std::string> taken;
  std::vector<std::string> folders;
  for (RouterDescription& router : network.routers) {
    folders.push_back(folder_name(router.name, taken));
    if (router.public_key) {
      print_note(fmt::format("{} has a key already; copy its private half to {}/router.key",
                             router.name, folders.back()));
      continue;
    }
    const auto key = crypto::PrivateKey::generate();
    router.public_key = key.public_key();
    network.signature.reset();
    files.push_back({folders.back() + "/router.key", key_file_text(key), Access::owner_only});
  }

  const Manifest manifest(std::move(network));
  files.push_back({"network.toml", to_toml(manifest_document(manifest.description()))});
  for (const RouterId id : manifest.routers()) {
    files.push_back(
        {folders[raw(id)] + "/veripd.toml",
         "# Rename the interfaces to match this router, and put its own address on lo.\n" +
             to_toml(draft_config(manifest, id, options))});
  }
  return files;
}

int make(const Arguments& arguments, const NetworkLoader& load_network) {
  auto [network, notes] = load_network(arguments.text("TOPOLOGY"));
  for (const std::string& note : notes) print_note(note);
  assign_addresses(network);
  if (!arguments.has("--out")) {
    const Value document = manifest_document(network);
    return print_result(arguments, document, to_toml(document));
  }

  const std::string folder = arguments.text("--out");
  const std::vector<std::string> paths = write_new_files(folder, draft_files(network, arguments));
  return print_result(
      arguments, Value::object({{"files", paths}}),
      fmt::format(
          "Wrote {}/network.toml, and a folder with veripd.toml and router.key for each of {}.\n",
          printable(folder), counted(network.routers.size(), "router")));
}

int sign(const Arguments& arguments) {
  const TextFile file = read_text_file(arguments.text("FILE"));
  const crypto::PrivateKey key = read_key_file(read_text_file(arguments.text("--key")));
  const std::int64_t next = std::min(read_manifest(file).serial, INT64_MAX - 1) + 1;
  const std::int64_t serial = arguments.integer("--serial", 1, INT64_MAX).value_or(next);
  replace_file(file.name, signed_text(file, serial, key), Access::everyone_reads);
  return print_result(
      arguments, Value::object({{"serial", serial}, {"authority", key.public_key().to_string()}}),
      fmt::format("Signed {} with serial {}. Routers check it with:\nauthority = \"{}\"\n",
                  printable(file.name), serial, key.public_key()));
}

}  // namespace

Command manifest_command(const NetworkLoader& load_network) {
  const Command make_command{
      "make",
      "Write a manifest, keys and router configurations for a topology",
      "verip manifest make campus --out campus",
      {topology_option(),
       {"--out", "DIR", "Where to write them; without it, only the manifest is printed"},
       {"--defence", "NAME,...", "What the routers run; default topology", Option::Count::repeated},
       {"--algorithm", "NAME", "For RIP's authentication; default hmac-sha256"},
       json_option()},
      [load_network](const Arguments& arguments) { return make(arguments, load_network); }};
  const Command sign_command{
      "sign",
      "Raise a manifest's serial and sign it, in place",
      "verip manifest sign network.toml --key authority.key",
      {{"FILE", "", "The manifest", Option::Count::required},
       {"--key", "FILE", "The authority's private key", Option::Count::required},
       {"--serial", "N", "Default: one more than it has"},
       json_option()},
      sign};
  return {.name = "manifest",
          .summary = "Make or sign a manifest",
          .example = make_command.example,
          .subcommands = {make_command, sign_command}};
}

}  // namespace verip
