// BIRD's `protocol bfd`, which has the timers and keys for the sessions that RIP's `bfd` asks for.
#pragma once

#include "import/bird/protocols.hpp"

namespace verip::importer {

// Gives each entry that has `bfd` its settings. The two protocols have interface patterns of their
// own, so an entry is split where BFD's patterns tell its interfaces apart.
std::vector<InterfaceDraft> with_bfd_settings(std::vector<InterfaceDraft> entries,
                                              const BirdFile& file, Family family, Draft& draft);

}  // namespace verip::importer
