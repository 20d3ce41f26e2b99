// Other routers' configurations, as veripd's. docs/import.md is the reference.
#pragma once

#include "import/draft.hpp"
#include "import/router_files.hpp"
#include "manifest/description.hpp"

namespace verip::importer {

// Without a dialect, the files' text decides.
Draft import_router(const RouterFiles& router, std::optional<Dialect> dialect = {});

// The routers are in the order of `drafts`. Those that have addresses in one subnet and run RIP
// there are linked.
NetworkDescription draft_manifest(const std::vector<Draft>& drafts, Notes& notes);

// The document as TOML, below the notes as comments.
std::string annotated_toml(const Value& document, const Notes& notes);

}  // namespace verip::importer
