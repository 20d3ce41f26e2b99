// The list of defences. Each describes itself with a DefenceKind; the configuration reader and the
// command line look it up by name, and call its `configure` to get the factory that the router
// uses.
#pragma once

#include "document/field.hpp"
#include "router/config.hpp"

namespace verip {

struct DefenceKind {
  std::string name;
  std::string summary;
  bool needs_manifest = false;
  bool needs_keys = false;  // A private key, and its public half in the manifest.
  bool uses_side_channel = false;
  bool can_use_keys = false;  // It does more with keys, but runs without them.
  // Reads the [defence.NAME] table, which may be empty, and rejects bad settings with
  // Field::fail(). `router` is complete except for its defences.
  DefenceFactory (*configure)(const Field& settings, const RouterConfig& router) = nullptr;
};

const std::vector<DefenceKind>& defence_kinds();
std::vector<std::string> defence_names();
// In any letter case. Null if there is none.
const DefenceKind* find_defence(std::string_view name);
// The error for a defence that exists, but not in this build. Otherwise empty.
std::optional<std::string> why_left_out(std::string_view name);

}  // namespace verip
