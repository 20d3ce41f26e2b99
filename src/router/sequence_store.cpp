#include "router/sequence_store.hpp"

namespace verip {
namespace {

constexpr std::string_view neighbours_record = "neighbour-sequences";
constexpr std::uint8_t neighbours_format = 1;
constexpr Duration write_delay = 100ms;  // So that neighbours heard together share a write.
constexpr std::chrono::seconds oldest_kept = std::chrono::days(7);  // The longest route timeout.

std::int64_t unix_time(WallTime time) {
  return std::chrono::floor<std::chrono::seconds>(time).time_since_epoch().count();
}

}  // namespace

std::map<SequenceStore::Sender, SequenceStore::Stored>& SequenceStore::previous_run() {
  if (previous_run_) return *previous_run_;
  auto& stored = previous_run_.emplace();
  const Bytes record = core_.host.load(neighbours_record).value_or(Bytes());
  ByteReader reader(record);
  if (reader.u8() != neighbours_format) return stored;
  const auto now = static_cast<std::uint64_t>(unix_time(core_.host.wall_time()));
  while (!reader.at_end()) {
    const std::string interface(as_text(reader.take(reader.u8())));
    const Address address = Address::ipv4(reader.u32());
    const wire::KeyId key{reader.u8()};
    const wire::SequenceNumber sequence = reader.u32();
    // A time in the future counts as now: the clock may have been set back.
    const std::uint64_t age = now - std::min(now, reader.u64());
    if (reader.ok() && std::cmp_less(age, oldest_kept.count()))
      stored[{interface, address, key}] = {sequence, core_.now - std::chrono::seconds(age)};
  }
  return stored;
}

std::optional<wire::SequenceNumber> SequenceStore::find(const RipInterface& rip_interface,
                                                        const Address& source, wire::KeyId key) {
  const auto& stored = previous_run();
  const auto found = stored.find({rip_interface.interface->state.name, source, key});
  if (found == stored.end() || core_.now - found->second.heard > rip_interface.config().timeout)
    return std::nullopt;
  return found->second.sequence;
}

void SequenceStore::note_accepted(const Neighbour& neighbour, wire::KeyId key, bool is_first) {
  if (is_first)
    previous_run().erase({neighbour.rip_interface->interface->state.name, neighbour.address, key});
  if (next_write_ == never)
    next_write_ = std::max(core_.now + write_delay, write_budget_.ready_at());
}

void SequenceStore::write() {
  if (std::exchange(next_write_, never) == never) return;
  write_budget_.take(core_.now);
  Duration longest_timeout{};
  for (const InterfaceConfig& config : core_.config.interfaces)
    longest_timeout = std::max(longest_timeout, config.timeout);
  std::erase_if(previous_run(), [&](const auto& entry) {
    return core_.now - entry.second.heard > longest_timeout;
  });

  const WallTime wall = core_.host.wall_time();
  ByteWriter record;
  record.u8(neighbours_format);
  const auto add = [&](const Sender& sender, const Stored& stored) {
    const auto& [interface, address, key] = sender;
    record.u8(static_cast<std::uint8_t>(interface.size())).bytes(as_bytes(interface));
    record.u32(address.ipv4_value()).u8(raw(key)).u32(stored.sequence);
    record.u64(unix_time(wall - (core_.now - stored.heard)));
  };
  for (const auto& [sender, stored] : previous_run()) add(sender, stored);
  for (const Neighbour* neighbour : links_.neighbours().all()) {
    for (const KeyUse& use : neighbour->key_uses) {
      add({neighbour->rip_interface->interface->state.name, neighbour->address, use.key},
          {use.sequence, use.heard});
    }
  }
  core_.host.store(neighbours_record, record.view());
}

}  // namespace verip
