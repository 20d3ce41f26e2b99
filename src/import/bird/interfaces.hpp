// The `interface` statements of BIRD's RIP.
#pragma once

#include "import/bird/syntax.hpp"
#include "import/draft.hpp"

namespace verip::importer {

// `cursor` is past the word `password`. The key has the given id unless its block sets another.
KeyDraft read_bird_password(Cursor& cursor, const Statement& option, std::int64_t id, Draft& draft);

// One copy of `common` for each name or prefix pattern. A pattern after "-" gives a disabled entry.
std::vector<InterfaceDraft> read_interface_patterns(const Statement& statement,
                                                    const InterfaceDraft& common);

// Applies `options` to BIRD's defaults. Before BIRD 1.6, timers and passwords were options of the
// protocol, so `options` includes the protocol's statements.
InterfaceDraft read_interface_options(const std::vector<const Statement*>& options, Family family,
                                      Draft& draft);

}  // namespace verip::importer
