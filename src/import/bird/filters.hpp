// Translates BIRD filters into policies: each accept, reject or assignment becomes a rule that
// matches the `if` conditions around it. Variables, `case` and arguments are not supported.
#pragma once

#include "import/bird/syntax.hpp"
#include "import/draft.hpp"

namespace verip::importer {

struct BirdSymbols {
  std::map<std::string, const Statement*> bodies;  // Of filters and functions.
  std::map<std::string, std::string> sources;      // veripd's route source, by protocol name.
};

struct BirdFilterUse {
  Family family{};
  Direction direction{};
  // The interface's cost. BIRD adds it to rip_metric before an import filter, and veripd after.
  std::int64_t cost = 0;
};

// The name of the policy for an `import` or `export` statement, or nothing for `all`. A filter that
// cannot be translated in full denies every route, with a note.
std::optional<std::string> translate_bird_filter(const Statement& statement,
                                                 const BirdSymbols& symbols,
                                                 const BirdFilterUse& use, Draft& draft);

// A test of one attribute, such as `net ~ [ 10.0.0.0/8+ ]` or `rip_tag != 7`.
struct Comparison {
  Match match;
  bool is_negated = false;
};
Comparison read_comparison(Cursor& cursor, const BirdSymbols& symbols, const BirdFilterUse& use);

}  // namespace verip::importer
