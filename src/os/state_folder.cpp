#include "os/state_folder.hpp"

#include "base/error.hpp"
#include "crypto/digest.hpp"
#include "document/text_file.hpp"
#include "os/files.hpp"

namespace verip {
namespace {

constexpr std::string_view magic = "verip-state";
constexpr std::uint8_t state_format = 1;
constexpr std::size_t checksum_size = 32;

crypto::Digest checksum(ByteView bytes) {
  return crypto::hash(crypto::HashAlgorithm::sha256, {bytes});
}

}  // namespace

StateFolder::StateFolder(std::string path) : path_(std::move(path)) {
  make_folder(path_, Access::owner_only);
  remove_abandoned_files(path_);
}

void StateFolder::store(std::string_view name, ByteView record) const {
  ByteWriter writer;
  writer.bytes(as_bytes(magic)).u8(state_format).bytes(record);
  writer.bytes(checksum(writer.view()).bytes());
  make_folder(path_, Access::owner_only);  // It may have been removed since.
  replace_file(path_of(name), as_text(writer.view()), Access::owner_only);
}

std::optional<Bytes> StateFolder::load(std::string_view name) const {
  const std::string path = path_of(name);
  if (!file_exists(path)) return std::nullopt;
  const std::string content = read_file(path);
  if (!content.starts_with(magic) || content.size() < magic.size() + 1 + checksum_size)
    throw error_at(path, 0, "the state file is damaged");
  const ByteView covered = as_bytes(content).first(content.size() - checksum_size);
  if (!crypto::equal(checksum(covered).bytes(), as_bytes(content).last(checksum_size)))
    throw error_at(path, 0, "the state file is damaged");
  if (covered[magic.size()] > state_format)
    throw error_at(path, 0, "a newer verip wrote this state file");
  const ByteView record = covered.subspan(magic.size() + 1);
  return Bytes(record.begin(), record.end());
}

}  // namespace verip
