// BIRD's filter language, as far as it is tests of a route that end in accept or reject.
#pragma once

#include "import/bird/syntax.hpp"
#include "import/draft.hpp"

namespace verip::importer {

struct BirdSymbols {
  std::map<std::string, const Statement*> bodies;  // Of filters and functions.
  std::map<std::string, std::string> sources;      // By protocol: veripd's source of its routes.
};

struct BirdFilterUse {
  Family family{};
  Direction direction{};
  // What BIRD has added to rip_metric before the filter sees it, and veripd adds afterwards.
  std::int64_t cost = 0;
};

// The policy for an `import` or `export` statement, or nothing if it is `all`. A filter that
// cannot be carried over whole denies every route, with a note.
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
