// The `interface` statements of BIRD's RIP.
#pragma once

#include "import/bird/syntax.hpp"
#include "import/draft.hpp"

namespace verip::importer {

// An entry for each pattern, like `common` but for what it selects. An excluded one is disabled.
std::vector<Entry> read_interface_patterns(const Statement& statement, const Entry& common);

// Starts from BIRD's defaults. Before 1.6 the timers and passwords stood in the protocol, so its
// statements are read as options too.
Entry read_interface_options(const std::vector<const Statement*>& options, Family family,
                             Draft& draft);

}  // namespace verip::importer
