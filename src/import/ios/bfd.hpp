// BFD for RIP in FRR and Cisco IOS. Profiles, templates and timers are parsed only when RIP uses
// them, so that those of other protocols raise no notes.
#pragma once

#include "import/ios/settings.hpp"

namespace verip::importer {

// Nothing if the line is negated.
std::optional<BfdProfileName> read_bfd_profile_name(Line& line);

class BfdTranslator {
 public:
  BfdTranslator(const Blocks& blocks, const ProcessSettings& process, Draft& draft)
      : blocks_(blocks), process_(process), draft_(draft) {}

  // `neighbours` are those of the process that may be on this interface.
  std::optional<BfdDraft> translate(const InterfaceSettings& interface,
                                    const std::vector<Address>& neighbours);
  // Call after the last interface, to note the lines that had no effect.
  void finish();

 private:
  bool is_wanted(const InterfaceSettings& interface, const std::vector<Address>& neighbours) const;
  std::optional<BfdDraft> from_profile(const BfdProfileName& profile);
  BfdDraft from_interval_line(Line line);

  const Blocks& blocks_;
  const ProcessSettings& process_;
  Draft& draft_;
  std::map<std::string, std::optional<BfdDraft>> profiles_;
  std::set<Address> watched_neighbours_;
  bool has_sessions_ = false;
};

}  // namespace verip::importer
