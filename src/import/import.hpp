// Translates FRR, Quagga, Cisco IOS and BIRD configurations into veripd's (docs/import.md).
//
// gather_routers() groups the files by router. import_router() detects their dialect and runs its
// reader (ios/ or bird/), which fills a Draft for one VRF. config_document() writes a Draft as
// veripd.toml, and draft_manifest() joins several into a manifest. A line that cannot be translated
// does not stop the import: it becomes a Note, and a filter that contains it permits fewer routes,
// never more.
#pragma once

#include "import/draft.hpp"
#include "import/router_files.hpp"
#include "manifest/description.hpp"

namespace verip::importer {

// Translates one VRF, which has its name in the source. If `dialect` is empty, it is detected.
Draft import_router(const RouterFiles& router, std::optional<Dialect> dialect = {},
                    const std::string& vrf = {});
// A draft for each VRF in which RIP runs, the default one first. Without any, the default one.
std::vector<Draft> import_vrfs(const RouterFiles& router, std::optional<Dialect> dialect = {});

// Lists the routers in the order of `drafts`, and links those that run RIP in the same subnet.
NetworkDescription draft_manifest(const std::vector<Draft>& drafts, Notes& notes);

// The document as TOML, preceded by the notes as comments.
std::string annotated_toml(const Value& document, const Notes& notes);

}  // namespace verip::importer
