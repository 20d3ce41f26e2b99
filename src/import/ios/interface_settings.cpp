#include <algorithm>

#include "import/ios/bfd.hpp"
#include "import/ios/settings.hpp"

namespace verip::importer {
namespace {

class InterfaceBlockReader {
 public:
  InterfaceBlockReader(const std::string& name, Draft& draft) : name_(name), draft_(draft) {}

  InterfaceSettings read(const Block& block) {
    settings_.origin = block.origin;
    for (Line line : block.lines) draft_.try_read(line.origin(), [&] { read_line(line); });
    return std::move(settings_);
  }

 private:
  void read_line(Line& line) {
    if (line.consume("ip add[ress]") || line.consume("ipv6 add[ress]")) {
      read_address(line);
    } else if (line.consume("sh[utdown]")) {
      settings_.is_shut_down = !line.is_negated();
    } else if (line.consume("ip unn[umbered]")) {
      settings_.lender = line.is_negated() ? "" : read_interface_name(line, draft_.dialect);
    } else if (line.consume("bfd interval")) {
      settings_.bfd_interval = line.is_negated() ? std::nullopt : std::optional(line);
    } else if (line.consume("bfd template")) {
      settings_.bfd_profile = read_bfd_profile_name(line);
    } else if (line.consume("ip rip split[-horizon]") ||
               (line.consume("ip split[-horizon]") && !line.starts_with("eigrp"))) {
      read_horizon(line, settings_.rip);
    } else if (line.consume("ipv6 ripng split[-horizon]")) {
      read_horizon(line, settings_.ripng);
    } else if (line.consume("ip summary[-address] rip")) {
      read_summary(line, settings_.rip, Family::ipv4);
      settings_.rip.lines.push_back(line.origin());
    } else if (line.consume("ip rip")) {
      settings_.rip.lines.push_back(line.origin());
      read_rip_line(line);
    } else if (line.consume("ipv6 rip")) {
      read_ripng_line(line);
      settings_.ripng.lines.push_back(line.origin());
    } else if (line.mentions_rip() ||
               line.starts_with_any({"net[work]", "redist[ribute]", "passive-interface"})) {
      throw Unsupported("not understood in an interface");
    }
  }

  void read_address(Line& line) {
    if (line.is_negated()) {
      const auto host = Address::parse(line.peek().substr(0, line.peek().find('/')));
      std::erase_if(settings_.addresses, [&](const InterfaceAddress& known) {
        return line.at_end() ? known.address.is_ipv4() : known.address == host;
      });
      return;
    }
    // Skip "dhcp", link-local addresses and the like: the file does not give their subnet.
    if (!Prefix::parse(line.peek()) || is_keyword(line.peek(1), "link-local")) return;
    InterfaceAddress added{line.origin(), name_};
    if (is_keyword(line.peek(1), "peer")) {
      added.address = line.address();
      line.consume("peer");
      added.subnet = line.address_in_subnet().second;
    } else {
      std::tie(added.address, added.subnet) = line.address_in_subnet();
    }
    if (added.address.is_ipv4()) settings_.lender.clear();
    if (!added.address.is_ipv6_link_local()) settings_.addresses.push_back(std::move(added));
  }

  static void read_horizon(Line& line, FamilySettings& family) {
    const bool poisoned = line.consume("poison[ed-reverse]");
    line.expect_end();
    if (line.is_negated()) {
      family.horizon = poisoned ? SplitHorizon::simple : SplitHorizon::off;
    } else {
      family.horizon = poisoned ? SplitHorizon::poisoned_reverse : SplitHorizon::simple;
    }
    family.lines.push_back(line.origin());
  }

  static void read_summary(Line& line, FamilySettings& settings, Family family) {
    const Prefix summary = line.address_in_subnet().second;
    if (summary.family() != family) throw Unsupported("this is of the other address family");
    std::erase(settings.summaries, summary);
    if (!line.is_negated()) settings.summaries.push_back(summary);
  }

  static std::optional<Versions> read_versions(Line& line) {
    if (line.is_negated()) return std::nullopt;
    Versions versions = no_version;
    if (line.consume("none")) return versions;
    do {
      (line.number(1, 2) == 1 ? versions.v1 : versions.v2) = true;
    } while (!line.at_end());
    return versions;
  }

  void read_rip_line(Line& line) {
    if (line.consume("s[end] v[ersion]")) {
      settings_.send = read_versions(line);
    } else if (line.consume("r[eceive] v[ersion]")) {
      settings_.receive = read_versions(line);
    } else if (line.consume("v2-broadcast")) {
      settings_.broadcast = !line.is_negated();
    } else if (line.consume("trig[gered]")) {
      settings_.triggered = !line.is_negated();
    } else if (line.consume("adv[ertise]")) {
      settings_.update = line.is_negated() ? std::nullopt : std::optional(line.number(1, 3600));
    } else if (line.consume("auth[entication]")) {
      settings_.authentication = line.origin();
      // The flag stays set if read_authentication() throws.
      const bool was_unread = std::exchange(settings_.authentication_unread, !line.is_negated());
      read_authentication(line);
      settings_.authentication_unread = was_unread;
    } else if (line.consume("bfd")) {
      read_bfd(line);
    } else {
      throw Unsupported("veripd has no counterpart, or the line is misspelt");
    }
  }

  void read_bfd(Line& line) {
    if (line.consume("profile")) {
      settings_.bfd_profile = read_bfd_profile_name(line);
      return;
    }
    const bool is_on = !line.consume("dis[able]");
    line.expect_end();
    settings_.bfd = line.is_negated() ? std::nullopt : std::optional(is_on);
    settings_.bfd_line = line.origin();
  }

  void read_authentication(Line& line) {
    if (line.consume("str[ing]")) {
      settings_.secret = line.is_negated() ? "" : line.rest();
    } else if (line.consume("k[ey-chain]")) {
      settings_.key_chain = line.is_negated() ? "" : line.word("a key chain");
    } else if (!line.consume("m[ode]")) {
      line.fail_expecting("mode, string or key-chain");
    } else if (line.is_negated()) {
      settings_.mode.reset();
    } else if (line.consume("t[ext]")) {
      settings_.mode = wire::Algorithm::password;
    } else if (line.consume("md5")) {
      settings_.mode = wire::Algorithm::md5;
      settings_.md5_length_20 = !line.consume("auth-length rfc");
    } else {
      line.fail_expecting("text or md5");
    }
  }

  void read_ripng_line(Line& line) {
    FamilySettings& ripng = settings_.ripng;
    line.word("the name of a process");
    if (line.consume("e[nable]")) {
      ripng.enabled = !line.is_negated();
    } else if (line.consume("summary[-address]")) {
      read_summary(line, ripng, Family::ipv6);
    } else if (line.consume("metric-offset")) {
      ripng.cost = Metric(line.is_negated() ? 1 : line.number(1, max_cost));
    } else if (!line.consume("default[-information]")) {
      throw Unsupported("veripd has no counterpart, or the line is misspelt");
    } else if (line.is_negated()) {
      ripng.default_route.reset();
      ripng.only_default_route = false;
    } else {
      ripng.only_default_route = line.consume("on[ly]");
      if (!ripng.only_default_route && !line.consume("or[iginate]"))
        line.fail_expecting("originate or only");
      ripng.default_route = Metric(line.consume("metric") ? line.number(1, max_cost) : 1);
    }
  }

  const std::string& name_;
  Draft& draft_;
  InterfaceSettings settings_;
};

}  // namespace

InterfaceSettings read_interface_block(const std::string& name, const Block& block, Draft& draft) {
  return InterfaceBlockReader(name, draft).read(block);
}

}  // namespace verip::importer
