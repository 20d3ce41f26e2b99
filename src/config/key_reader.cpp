#include "config/key_reader.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip {
namespace {

Lifetime read_lifetime(const Field& key, const std::string& use) {
  Lifetime lifetime;
  if (const auto from = key.find(use + "_from")) lifetime.from = from->wall_time();
  if (const auto until = key.find(use + "_until")) {
    lifetime.until = until->wall_time();
    if (lifetime.until <= lifetime.from) until->fail(fmt::format("it is not after {}_from", use));
  }
  return lifetime;
}

KeyConfig read_key(const Field& field, const std::string& file, const FileReader& read) {
  field.allow_only({"id", "algorithm", "secret", "secret_hex", "secret_file", "send_from",
                    "send_until", "accept_from", "accept_until", "md5_length", "long_secret"});
  const auto algorithm = field.at("algorithm").choice<wire::Algorithm>(wire::algorithm_names());
  wire::KeyId id{};
  if (algorithm != wire::Algorithm::password || field.find("id"))
    id = static_cast<wire::KeyId>(field.at("id").integer(0, 255));

  wire::KeyQuirks quirks;
  if (const auto length = field.find("md5_length")) {
    quirks.md5_length_20 = length->integer(16, 20) == 20;
    if (length->integer(16, 20) % 4 != 0) length->fail("expected 16 or 20");
  }
  if (const auto treatment = field.find("long_secret"))
    quirks.raw_long_key = treatment->choice({"rfc", "bird"}) == 1;

  const std::string secret = read_secret(field, file, read);
  const Lifetime send = read_lifetime(field, "send");
  const Lifetime accept = read_lifetime(field, "accept");
  try {
    return {wire::Key(id, algorithm, as_bytes(secret), quirks), send, accept};
  } catch (const Error& error) {
    field.fail(error.what());
  }
}

}  // namespace

TextFile read_named_file(const Field& field, const std::string& file, const FileReader& read) {
  const std::string path = path_beside(file, field.text());
  try {
    return read(path);
  } catch (const Error& error) {
    field.fail(error.what());
  }
}

std::string read_secret(const Field& key, const std::string& file, const FileReader& read) {
  const auto text = key.find("secret");
  const auto hex = key.find("secret_hex");
  const auto path = key.find("secret_file");
  if ((text ? 1 : 0) + (hex ? 1 : 0) + (path ? 1 : 0) != 1)
    key.fail("a key needs exactly one of secret, secret_hex and secret_file");
  std::string secret;
  if (text) secret = text->text();
  if (path) secret = trim(read_named_file(*path, file, read).text);
  if (hex) {
    const auto bytes = from_hex(hex->text());
    if (!bytes) hex->fail("expected pairs of hexadecimal digits");
    secret = as_text(*bytes);
  }
  if (secret.empty()) key.fail("the secret is empty");
  return secret;
}

std::vector<KeyConfig> read_keys(const Field& interface, const std::string& file,
                                 const FileReader& read) {
  std::vector<KeyConfig> keys;
  for (const Field& field : interface.items("keys")) {
    KeyConfig added = read_key(field, file, read);
    for (const KeyConfig& earlier : keys) {
      if (earlier.key.type() != added.key.type())
        field.fail("an interface cannot mix passwords with other algorithms");
      if (added.key.type() == wire::AuthenticationType::digest &&
          earlier.key.id() == added.key.id()) {
        field.fail(fmt::format("the interface already has a key with id {}", raw(added.key.id())));
      }
    }
    keys.push_back(added);
  }
  return keys;
}

}  // namespace verip
