#pragma once

#include "formats/import/draft.hpp"
#include "formats/import/ios/line.hpp"

namespace verip::importer {

// The keys in the lines below `key chain NAME`. The interface decides on their algorithm.
std::vector<KeyDraft> read_key_chain(const std::vector<Line>& lines, Draft& draft);

}  // namespace verip::importer
