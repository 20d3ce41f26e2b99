// What a manifest says, as plain data.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/ids.hpp"
#include "base/metric.hpp"
#include "base/prefix.hpp"
#include "crypto/identity.hpp"

namespace verip {

// Positions in one manifest's lists. They mean nothing in another manifest.
enum class RouterId : std::uint32_t {};
enum class LinkId : std::uint32_t {};

inline constexpr std::size_t max_routers = 50'000;
inline constexpr std::size_t max_links = 200'000;
// A link with n ends makes n (n - 1) adjacencies.
inline constexpr std::size_t max_adjacencies = 2'000'000;

// A block within which a router may originate any prefix up to a length.
struct Range {
  Prefix block;
  unsigned max_length = 0;
};

struct RouterDescription {
  std::string name;
  std::vector<Address> addresses;
  std::optional<crypto::PublicKey> public_key;
  std::vector<Prefix> prefixes;
  std::vector<Range> ranges;
  std::vector<Prefix> summaries;
  bool border = false;           // It may originate whatever no entry covers.
  bool trusted = false;          // One of s-dv's trusted routers.
  bool adjusts_metrics = false;  // Its policy adds to metrics, which strict then does not report.
};

struct LinkEnd {
  RouterId router{};
  std::vector<Address> addresses;
  Metric cost{1};  // The least that this end adds to the routes it hears on the link.
};

struct LinkDescription {
  std::vector<Prefix> subnets;
  std::vector<LinkEnd> ends;

  std::size_t adjacencies() const { return ends.size() * (ends.size() - 1); }
  const LinkEnd* end_of(RouterId router) const {
    for (const LinkEnd& end : ends) {
      if (end.router == router) return &end;
    }
    return nullptr;
  }
};

// A machine that runs `verip sensor` on one link.
struct SensorDescription {
  std::string name;
  Prefix subnet;  // Of that link.
  Address address;
  crypto::PublicKey public_key;
};

struct NetworkDescription {
  std::int64_t serial = 0;
  std::optional<crypto::Signature> signature;
  std::vector<RouterDescription> routers;
  std::vector<LinkDescription> links;
  std::vector<SensorDescription> sensors;

  std::size_t adjacencies() const {
    std::size_t count = 0;
    for (const LinkDescription& link : links) count += link.adjacencies();
    return count;
  }
};

}  // namespace verip
