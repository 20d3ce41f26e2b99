// The defences that exist. This is the only place that names them all.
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
  bool can_use_keys = false;  // Though it needs none.
  // Reads its [defence.NAME] table, which may be empty. `router` is complete but for its
  // defences. Whatever the defence cannot work with, it refuses here with Field::fail().
  DefenceFactory (*configure)(const Field& settings, const RouterConfig& router) = nullptr;
};

const std::vector<DefenceKind>& defence_kinds();
std::vector<std::string> defence_names();
// In any letter case. Null if there is none.
const DefenceKind* find_defence(std::string_view name);
// The error for a defence that exists, but not in this build. Otherwise empty.
std::optional<std::string> why_left_out(std::string_view name);

}  // namespace verip
