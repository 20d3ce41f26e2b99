#include "manifest/key_file.hpp"

#include "base/format.hpp"
#include "document/field.hpp"

namespace verip {

std::string key_file_text(const crypto::PrivateKey& key) {
  return fmt::format(
      "# A verip private key. Keep it secret. Its public key is\n# {}\n"
      "format = {}\nprivate_key = \"{}\"\n",
      key.public_key(), key_format, key.reveal());
}

crypto::PrivateKey read_key_file(const TextFile& file) {
  constexpr std::string_view not_a_key = "this is not a private key; make one with `verip key new`";
  Value document;
  try {
    document = parse_toml(file);
  } catch (const OverLimit&) {
    throw;
  } catch (const Error&) {
    // The parser's own message could quote the secret.
    throw error_at(file.name, 0, not_a_key);
  }
  const Field root(document, file.name);
  const auto field = root.find("private_key");
  if (!field) root.fail(not_a_key);
  root.require_format(key_format);
  const auto key = crypto::PrivateKey::parse(field->text());
  if (!key) field->fail(not_a_key);
  return *key;
}

}  // namespace verip
