#include "base/format.hpp"
#include "cli/commands.hpp"
#include "cli/common.hpp"
#include "manifest/key_file.hpp"
#include "os/files.hpp"

namespace verip {
namespace {

int print_public_key(const Arguments& arguments, const crypto::PrivateKey& key) {
  return print_result(arguments, Value::object({{"public_key", key.public_key().to_string()}}),
                      fmt::format("{}\n", key.public_key()));
}

int make_key(const Arguments& arguments) {
  const auto key = crypto::PrivateKey::generate();
  create_file(arguments.text("FILE"), key_file_text(key), Access::owner_only);
  return print_public_key(arguments, key);
}

int show_key(const Arguments& arguments) {
  return print_public_key(arguments, read_key_file(read_text_file(arguments.text("FILE"))));
}

}  // namespace

Command key_command() {
  const std::vector<Option> options = {
      {"FILE", "", "The private key's file", Option::Count::required}, json_option()};
  return {.name = "key",
          .summary = "Make a private key, for a router or for signing manifests",
          .example = "verip key new router.key",
          .subcommands = {{"new", "Write a new private key, and print its public key",
                           "verip key new router.key", options, make_key},
                          {"public", "Print the public key of a private key",
                           "verip key public router.key", options, show_key}}};
}

}  // namespace verip
