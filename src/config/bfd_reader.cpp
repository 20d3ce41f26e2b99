#include "config/bfd_reader.hpp"

#include "base/format.hpp"
#include "config/key_reader.hpp"

namespace verip {
namespace {

bfd::Key read_bfd_key(const Field& field, const std::string& file, const FileReader& read) {
  field.allow_only({"id", "algorithm", "secret", "secret_hex", "secret_file"});
  bfd::Key key{.id = static_cast<wire::KeyId>(field.at("id").integer(0, 255))};
  if (const auto algorithm = field.find("algorithm"))
    key.is_meticulous = algorithm->choice({"keyed-sha1", "meticulous-keyed-sha1"}) == 1;
  const std::string secret = read_secret(field, file, read);
  if (secret.size() > key.secret.size())
    field.fail(fmt::format("a BFD secret has at most {} bytes", key.secret.size()));
  std::ranges::copy(as_bytes(secret), key.secret.begin());
  return key;
}

}  // namespace

std::optional<bfd::Config> read_bfd(const Field& interface, const std::string& file,
                                    const FileReader& read) {
  const auto table = interface.find("bfd");
  if (!table) return std::nullopt;
  bfd::Config config;
  if (!table->is_table()) return table->boolean() ? std::optional(config) : std::nullopt;

  table->allow_only({"interval", "multiplier", "keys"});
  if (const auto field = table->find("interval"))
    config.interval = field->seconds(min_bfd_seconds, max_bfd_seconds);
  if (const auto field = table->find("multiplier"))
    config.multiplier = static_cast<std::uint8_t>(field->integer(1, 255));
  for (const Field& field : table->items("keys")) {
    const bfd::Key key = read_bfd_key(field, file, read);
    if (std::ranges::count(config.keys, key.id, &bfd::Key::id) != 0)
      field.fail(fmt::format("BFD already has a key with id {}", raw(key.id)));
    config.keys.push_back(key);
  }
  return config;
}

}  // namespace verip
