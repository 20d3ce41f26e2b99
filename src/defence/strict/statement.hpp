// What a router signs about itself. docs/side-channel.md has the layout.
#pragma once

#include <map>
#include <set>

#include "defence/shared/records.hpp"

namespace verip::strict {

// The low byte of a record's type. Part of the wire format: never renumber.
enum class Kind : std::uint8_t { piece = 1, pulse, greeting, hello, prompt, reply, echo, vouch };

// A neighbour, and the link to it.
struct Adjacency {
  LinkId link{};
  RouterId router{};

  friend auto operator<=>(const Adjacency&, const Adjacency&) = default;
};

// Why a router's metric for a prefix is above the least possible: what it heard, and where.
struct Account {
  Adjacency from;
  Metric heard;

  friend bool operator==(const Account&, const Account&) = default;
};

// Names a series of probes. A router's numbers rise.
enum class TrialId : std::uint64_t {};

struct Statement {
  static constexpr std::size_t max_detours = 1024;
  static constexpr std::size_t max_accounts = 1024;
  static constexpr std::size_t max_receipts = 256;

  bool enforces = false;  // Otherwise it passes lies on.
  bool hears_probes = false;
  std::set<LinkId> detached;  // No interface of its own is up there.
  std::set<Adjacency> silent;
  // By destination: the neighbours that did not deliver there, and that it now avoids.
  std::set<std::pair<RouterId, Adjacency>> detours;
  std::map<Prefix, Account> accounts;
  std::set<std::pair<RouterId, TrialId>> receipts;  // For probes that have reached it.

  bool denies(const Adjacency& adjacency) const {
    return detached.contains(adjacency.link) || silent.contains(adjacency);
  }
  bool has_same_paths(const Statement& other) const {
    return detached == other.detached && silent == other.silent && detours == other.detours;
  }
  friend bool operator==(const Statement&, const Statement&) = default;
};

void write_statement(ByteWriter& writer, const Manifest& manifest, const Statement& statement);
// What the manifest lacks is left out, since manifests change one at a time.
Statement read_statement(ByteReader& reader, const Manifest& manifest, RouterId owner);

}  // namespace verip::strict
