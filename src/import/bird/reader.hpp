// BIRD 1 and 2.
#pragma once

#include "document/text_file.hpp"
#include "import/draft.hpp"

namespace verip::importer {

// Fills `draft` from the files of one router, such as bird.conf and bird6.conf.
void read_bird(const std::vector<TextFile>& files, Draft& draft);

}  // namespace verip::importer
