#include "cli/sensor_options.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"
#include "cli/common.hpp"
#include "config/key_reader.hpp"
#include "manifest/manifest_file.hpp"
#include "os/files.hpp"

namespace verip {
namespace {

// No error message quotes `text`, since it holds the secret.
wire::Key parse_key(std::string_view text) {
  const std::size_t first = text.find(':');
  const std::size_t second = text.find(':', first + 1);
  const std::vector<std::string>& names = wire::algorithm_names();
  const auto algorithm = std::ranges::find(names, lower_case(text.substr(0, first)));
  const auto id = second == std::string_view::npos
                      ? std::nullopt
                      : parse_integer(text.substr(first + 1, second - first - 1));
  if (algorithm == names.end() || !id || *id < 0 || *id > 255)
    throw Error("--key: expected ALGORITHM:ID:SECRET, with an id up to 255 and one of " +
                join(names));
  return {id_at<wire::KeyId>(*id), id_at<wire::Algorithm>(algorithm - names.begin()),
          as_bytes(text.substr(second + 1))};
}

// A veripd.toml, or a file with `keys` at the top.
void read_key_list(const std::string& path, std::vector<wire::Key>& keys) {
  const Value document = parse_toml(read_text_file(path));
  const Field root(document, path);
  root.require_format(config_format);
  std::vector<Field> holders = root.items("interface");
  holders.push_back(root);
  const std::size_t before = keys.size();
  for (const Field& holder : holders) {
    for (const KeyConfig& key : read_keys(holder, path, read_text_file)) keys.push_back(key.key);
  }
  if (keys.size() == before) root.fail("it has no keys");
}

}  // namespace

std::vector<Option> sensor_options() {
  return {{"--manifest", "FILE", "The network's manifest, to check routes against"},
          {"--update-interval", "SECONDS", "The routers' update timer; default 30"},
          {"--patience", "SECONDS", "How long a cost may look wrong; default four intervals"},
          {"--lower-bounds", "",
           "The manifest's costs are only lower bounds: judge no metric too long"},
          {"--keys", "FILE", "RIP keys to check digests with: a veripd.toml, or its `keys` alone"},
          {"--key", "ALGORITHM:ID:SECRET", "The same on the command line, where others can see it",
           Option::Count::repeated},
          json_option()};
}

sensor::Settings read_sensor_settings(const Arguments& arguments) {
  auto settings = sensor::Settings::for_interval(
      arguments.seconds("--update-interval", min_timer_seconds, max_update_seconds)
          .value_or(Timers().update));
  settings.patience = arguments.seconds("--patience", 0, 1e6).value_or(settings.patience);
  settings.costs_are_exact = !arguments.has("--lower-bounds");
  if (arguments.has("--keys")) read_key_list(arguments.text("--keys"), settings.keys);
  for (const std::string& key : arguments.all("--key")) settings.keys.push_back(parse_key(key));
  return settings;
}

std::unique_ptr<const Manifest> read_manifest_option(const Arguments& arguments) {
  if (!arguments.has("--manifest")) return nullptr;
  return std::make_unique<const Manifest>(
      read_manifest(read_text_file(arguments.text("--manifest"))));
}

std::optional<sensor::CapturedPacket> find_rip_packet(const Frame& frame, Time time) {
  auto datagram = wire::find_rip(frame.type, frame.bytes);
  if (!datagram) return std::nullopt;
  datagram->segment += frame.interface;
  return sensor::CapturedPacket{frame.number, time, *datagram};
}

std::uint64_t secure_random_u64() {
  std::array<std::uint8_t, 8> bytes{};
  crypto::random_bytes(bytes);
  return ByteReader(bytes).u64();
}

}  // namespace verip
