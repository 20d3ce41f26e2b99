#include "import/ios/bfd.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip::importer {
namespace {

using std::chrono::microseconds;

microseconds read_interval(Line& line, microseconds unit = std::chrono::milliseconds(1)) {
  return line.number(1, UINT32_MAX) * unit;
}

// What follows Cisco's `interval`: "50 min_rx 50 multiplier 3" on an interface, and in a template
// "[microseconds] {both 50 | min-tx 50 min-rx 50} [multiplier 3]".
void read_cisco_intervals(Line& line, BfdDraft& bfd) {
  const microseconds unit(line.consume("micro[seconds]") ? 1 : 1000);
  BfdDraft read = bfd;
  if (line.consume("both")) {
    read.transmit = read.receive = read_interval(line, unit);
  } else {
    line.consume("min-tx");
    read.transmit = read_interval(line, unit);
    if (!line.consume("min_rx") && !line.consume("min-rx")) line.fail_expecting("min_rx");
    read.receive = read_interval(line, unit);
  }
  if (line.consume("mul[tiplier]")) read.multiplier = line.number(1, UINT8_MAX);
  line.expect_end();
  bfd = std::move(read);
}

class BfdProfileReader {
 public:
  BfdProfileReader(const Blocks& blocks, Draft& draft) : blocks_(blocks), draft_(draft) {}

  std::optional<BfdDraft> read(const Block& block) {
    bfd_.origin = block.origin;
    for (Line line : block.lines) draft_.try_read(line.origin(), [&] { read_line(line); });
    if (is_shut_down_)
      draft_.note(block.origin, "it is shut down, so BFD is left off where it applies");
    if (is_shut_down_ || has_other_authentication_) return std::nullopt;
    if (draft_.dialect == Dialect::cisco && !has_interval_)
      draft_.note(block.origin, "it gives no interval, so BFD gets veripd's timers");
    return bfd_;
  }

 private:
  void read_line(Line& line) {
    const BfdDraft defaults;
    const bool is_reset = line.is_negated();
    if (line.consume("transmit-interval")) {
      bfd_.transmit = is_reset ? defaults.transmit : read_interval(line);
    } else if (line.consume("receive-interval")) {
      bfd_.receive = is_reset ? defaults.receive : read_interval(line);
    } else if (line.consume("detect-multiplier")) {
      bfd_.multiplier = is_reset ? defaults.multiplier : line.number(1, UINT8_MAX);
    } else if (line.consume("shutdown")) {
      is_shut_down_ = !is_reset;
    } else if (line.consume("auth[entication]")) {
      read_authentication(line);
    } else if (!is_reset && line.consume("interval")) {
      read_cisco_intervals(line, bfd_);
      has_interval_ = true;
    } else if (!is_reset) {
      throw Unsupported(line.peek().starts_with("echo")
                            ? "veripd's BFD has no echo mode"
                            : "veripd's BFD has no counterpart, or the line is misspelt");
    }
  }

  void read_authentication(Line& line) {
    bfd_.keys.clear();
    bfd_.is_meticulous = line.consume("meticulous-sha-1 keychain");
    bfd_.is_authenticated =
        !line.is_negated() && (bfd_.is_meticulous || line.consume("sha-1 keychain"));
    has_other_authentication_ = !line.is_negated() && !bfd_.is_authenticated;
    if (has_other_authentication_) throw Unsupported(bfd_needs_sha1);
    const auto chain = blocks_.key_chains.find(std::string(line.peek()));
    if (!bfd_.is_authenticated || chain == blocks_.key_chains.end()) return;
    Draft unused{.dialect = draft_.dialect};  // A chain's notes speak of RIP's use of it.
    bfd_.keys = read_key_chain(chain->second.lines, unused);
  }

  const Blocks& blocks_;
  Draft& draft_;
  BfdDraft bfd_;
  bool has_interval_ = false;
  bool is_shut_down_ = false;
  bool has_other_authentication_ = false;
};

}  // namespace

std::optional<BfdProfileName> read_bfd_profile_name(Line& line) {
  if (line.is_negated()) return std::nullopt;
  return BfdProfileName{line.origin(), line.word("a name")};
}

std::optional<BfdDraft> BfdTranslator::translate(const InterfaceSettings& interface,
                                                 const std::vector<Address>& neighbours) {
  const bool is_cisco = draft_.dialect == Dialect::cisco;
  if (!is_wanted(interface, neighbours)) {
    if (interface.bfd_profile && !is_cisco)
      draft_.note(interface.bfd_profile->origin, "without `ip rip bfd` it does nothing, as before");
    return std::nullopt;
  }
  if (is_cisco && !interface.bfd_profile && !interface.bfd_interval) {
    if (interface.bfd.has_value())
      draft_.note(interface.bfd_line,
                  "without `bfd interval` or `bfd template` there is no BFD here, as before");
    return std::nullopt;
  }
  has_sessions_ = true;
  watched_neighbours_.insert(neighbours.begin(), neighbours.end());
  if (interface.bfd_profile) return from_profile(*interface.bfd_profile);
  if (interface.bfd_interval) return from_interval_line(*interface.bfd_interval);
  if (process_.bfd_profile) return from_profile(*process_.bfd_profile);
  return BfdDraft{interface.bfd_line};
}

bool BfdTranslator::is_wanted(const InterfaceSettings& interface,
                              const std::vector<Address>& neighbours) const {
  const auto has_bfd = [&](const Address& address) {
    return process_.bfd_neighbours.contains(address);
  };
  return interface.bfd.value_or(process_.bfd_everywhere ||
                                std::ranges::any_of(neighbours, has_bfd));
}

std::optional<BfdDraft> BfdTranslator::from_profile(const BfdProfileName& profile) {
  const auto block = blocks_.bfd_profiles.find(profile.name);
  if (block == blocks_.bfd_profiles.end()) {
    draft_.note(profile.origin, fmt::format("{} is not defined, so BFD has 3 intervals of 300 ms",
                                            in_quotes(profile.name)));
    return BfdDraft{profile.origin};
  }
  const auto [known, is_new] = profiles_.try_emplace(profile.name);
  if (is_new) known->second = BfdProfileReader(blocks_, draft_).read(block->second);
  return known->second;
}

BfdDraft BfdTranslator::from_interval_line(Line line) {
  BfdDraft bfd{line.origin()};
  draft_.try_read(line.origin(), [&] { read_cisco_intervals(line, bfd); });
  return bfd;
}

void BfdTranslator::finish() {
  if (process_.bfd_everywhere && !has_sessions_)
    draft_.note(
        *process_.bfd_everywhere,
        "no RIP interface has `bfd interval` or `bfd template`, so there is no BFD, as before");
  if (process_.bfd_profile && !has_sessions_)
    draft_.note(process_.bfd_profile->origin, "without `ip rip bfd` it does nothing, as before");
  for (const auto& [address, origin] : process_.bfd_neighbours) {
    if (!watched_neighbours_.contains(address)) {
      draft_.note(origin, "carried over without BFD: no interface that leads to it has BFD timers");
    } else if (!process_.bfd_everywhere) {
      draft_.note(origin, "carried over; veripd tries BFD with every neighbour on that interface");
    }
  }
  if (!has_sessions_) return;
  for (const SourceLine& peer : blocks_.bfd_peers)
    draft_.note(peer, "left out: veripd has BFD only with RIP's neighbours, set by interface");
}

}  // namespace verip::importer
