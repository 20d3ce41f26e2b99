#include "defence/published/implicit_path/link_database.hpp"

namespace verip::implicit_path {

LinkDatabase::Result LinkDatabase::check(const SignedLink& link, ByteView encoded) {
  const auto signer = manifest_.find(link.signer);
  if (!signer) return {};
  const auto& key = manifest_.router(*signer).public_key;
  const auto destination = locate(manifest_, *signer, link.destination);
  const auto predecessor = locate(manifest_, *signer, link.predecessor);
  if (!key || !destination || !predecessor) return {};

  Newest& newest = newest_[{*destination, *signer}];
  if (link.sequence < newest.sequence) return {};
  if (const auto known = newest.by_predecessor.find(*predecessor);
      known != newest.by_predecessor.end() && std::ranges::equal(known->second->encoded, encoded))
    return {known->second};
  if (!link.is_signed_by(*key)) return {.is_forged = true};

  const bool outdates_others = link.sequence > newest.sequence && !newest.by_predecessor.empty();
  if (link.sequence > newest.sequence) newest = {link.sequence};
  HopPointer& hop = newest.by_predecessor[*predecessor];
  hop = std::make_shared<const Hop>(Hop{*destination,
                                        *predecessor,
                                        *signer,
                                        link.sequence,
                                        link.cost,
                                        {encoded.begin(), encoded.end()}});
  return {hop, false, outdates_others};
}

bool LinkDatabase::is_current(const Hop& hop) const {
  const auto found = newest_.find({hop.destination, hop.signer});
  return found == newest_.end() || found->second.sequence <= hop.sequence;
}

std::vector<HopPointer> LinkDatabase::failures() const {
  std::vector<HopPointer> failures;
  for (const auto& [key, newest] : newest_) {
    if (!newest.by_predecessor.empty() && !newest.by_predecessor.begin()->second->cost.is_finite())
      failures.push_back(newest.by_predecessor.begin()->second);
  }
  return failures;
}

// Every hop costs at least 1, so a path that reaches infinity is also how a circle ends.
std::vector<HopPointer> trace(const Updates& updates, RouterId neighbour, Network destination) {
  std::vector<HopPointer> path;
  for (Network at = destination; length_of(path).is_finite();) {
    const auto found = updates.by_destination.find(at);
    if (found == updates.by_destination.end()) break;
    path.push_back(found->second);
    if (found->second->signer == neighbour)
      return length_of(path).is_finite() ? path : std::vector<HopPointer>();
    at = found->second->predecessor;
  }
  return {};
}

Metric length_of(std::span<const HopPointer> path) {
  Metric length(0);
  for (const HopPointer& hop : path) length = length + hop->cost;
  return length;
}

}  // namespace verip::implicit_path
