#include <algorithm>

#include "import/ios/settings.hpp"

namespace verip::importer {
namespace {

class InterfaceBlockReader {
 public:
  InterfaceBlockReader(const std::string& name, Draft& draft) : name_(name), draft_(draft) {}

  InterfaceSettings read(const Block& block) {
    settings_.origin = block.origin;
    for (Line line : block.lines) {
      try {
        read_line(line);
      } catch (const NotCarried& error) {
        draft_.note(line.origin(), error.what());
      }
    }
    return std::move(settings_);
  }

 private:
  void read_line(Line& line) {
    if (line.take("ip add[ress]") || line.take("ipv6 add[ress]")) {
      read_address(line);
    } else if (line.take("sh[utdown]")) {
      settings_.is_shut_down = !line.is_negated();
    } else if (line.take("ip vrf forwarding") || line.take("vrf forwarding")) {
      settings_.in_vrf = !line.is_negated();
    } else if (line.take("ip rip split[-horizon]") ||
               (line.take("ip split[-horizon]") && !line.starts_with("eigrp"))) {
      read_horizon(line, settings_.rip);
    } else if (line.take("ipv6 ripng split[-horizon]")) {
      read_horizon(line, settings_.ripng);
    } else if (line.take("ip summary[-address] rip")) {
      read_summary(line, settings_.rip, Family::ipv4);
      settings_.rip.lines.push_back(line.origin());
    } else if (line.take("ip rip")) {
      settings_.rip.lines.push_back(line.origin());
      read_rip_line(line);
    } else if (line.take("ipv6 rip")) {
      read_ripng_line(line);
      settings_.ripng.lines.push_back(line.origin());
    } else if (line.mentions_rip() || line.starts_with("net[work]") ||
               line.starts_with("redist[ribute]") || line.starts_with("passive-interface")) {
      throw NotCarried("not understood in an interface");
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
    // Such as "dhcp", or a link-local address: the file does not tell the subnet.
    if (!Prefix::parse(line.peek()) || is_keyword(line.peek(1), "link-local")) return;
    InterfaceAddress added{line.origin(), name_};
    if (is_keyword(line.peek(1), "peer")) {
      added.address = line.address();
      line.take("peer");
      added.subnet = line.address_in_subnet().second;
    } else {
      std::tie(added.address, added.subnet) = line.address_in_subnet();
    }
    if (!added.address.is_ipv6_link_local()) settings_.addresses.push_back(std::move(added));
  }

  static void read_horizon(Line& line, FamilySettings& family) {
    const bool poisoned = line.take("poison[ed-reverse]");
    line.expect_end();
    if (line.is_negated()) {
      family.horizon = poisoned ? Horizon::simple : Horizon::off;
    } else {
      family.horizon = poisoned ? Horizon::poisoned_reverse : Horizon::simple;
    }
    family.lines.push_back(line.origin());
  }

  static void read_summary(Line& line, FamilySettings& settings, Family family) {
    const Prefix summary = line.address_in_subnet().second;
    if (summary.family() != family) throw NotCarried("this is of the other address family");
    std::erase(settings.summaries, summary);
    if (!line.is_negated()) settings.summaries.push_back(summary);
  }

  static std::optional<Versions> read_versions(Line& line) {
    if (line.is_negated()) return std::nullopt;
    Versions versions = no_version;
    if (line.take("none")) return versions;
    do {
      (line.number(1, 2) == 1 ? versions.one : versions.two) = true;
    } while (!line.at_end());
    return versions;
  }

  void read_rip_line(Line& line) {
    if (line.take("s[end] v[ersion]")) {
      settings_.send = read_versions(line);
    } else if (line.take("r[eceive] v[ersion]")) {
      settings_.receive = read_versions(line);
    } else if (line.take("v2-broadcast")) {
      settings_.broadcast = !line.is_negated();
    } else if (line.take("trig[gered]")) {
      settings_.triggered = !line.is_negated();
    } else if (line.take("adv[ertise]")) {
      settings_.update = line.is_negated() ? std::nullopt : std::optional(line.number(1, 3600));
    } else if (line.take("auth[entication]")) {
      settings_.authentication = line.origin();
      // It stays set if the line turns out to be unreadable.
      const bool was_unread = std::exchange(settings_.authentication_unread, !line.is_negated());
      read_authentication(line);
      settings_.authentication_unread = was_unread;
    } else {
      throw NotCarried(line.starts_with("bfd")
                           ? "veripd has no BFD"
                           : "veripd has no counterpart, or the line is misspelt");
    }
  }

  void read_authentication(Line& line) {
    if (line.take("str[ing]")) {
      settings_.secret = line.is_negated() ? "" : line.rest();
    } else if (line.take("k[ey-chain]")) {
      settings_.key_chain = line.is_negated() ? "" : line.word("a key chain");
    } else if (!line.take("m[ode]")) {
      line.fail_expecting("mode, string or key-chain");
    } else if (line.is_negated()) {
      settings_.mode.reset();
    } else if (line.take("t[ext]")) {
      settings_.mode = wire::Algorithm::password;
    } else if (line.take("md5")) {
      settings_.mode = wire::Algorithm::md5;
      settings_.md5_length_20 = !line.take("auth-length rfc");
    } else {
      line.fail_expecting("text or md5");
    }
  }

  void read_ripng_line(Line& line) {
    FamilySettings& ripng = settings_.ripng;
    line.word("the name of a process");
    if (line.take("e[nable]")) {
      ripng.enabled = !line.is_negated();
    } else if (line.take("summary[-address]")) {
      read_summary(line, ripng, Family::ipv6);
    } else if (line.take("metric-offset")) {
      ripng.cost = Metric(line.is_negated() ? 1 : line.number(1, 15));
    } else if (!line.take("default[-information]")) {
      throw NotCarried("veripd has no counterpart, or the line is misspelt");
    } else if (line.is_negated()) {
      ripng.default_route.reset();
      ripng.only_default_route = false;
    } else {
      ripng.only_default_route = line.take("on[ly]");
      if (!ripng.only_default_route && !line.take("or[iginate]"))
        line.fail_expecting("originate or only");
      ripng.default_route = Metric(line.take("metric") ? line.number(1, 15) : 1);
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
