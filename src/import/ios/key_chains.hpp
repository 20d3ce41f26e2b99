#pragma once

#include "import/draft.hpp"
#include "import/ios/line.hpp"

namespace verip::importer {

// The keys in the lines below `key chain NAME`. The interface decides on their algorithm.
std::vector<KeyDraft> read_key_chain(const std::vector<Line>& lines, Draft& draft);

}  // namespace verip::importer
