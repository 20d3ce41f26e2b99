// FRR, Quagga and Cisco IOS.
#pragma once

#include "document/text_file.hpp"
#include "import/draft.hpp"

namespace verip::importer {

// Fills `draft`, whose dialect is set, from the files of one router.
void read_ios_style(const std::vector<TextFile>& files, Draft& draft);

}  // namespace verip::importer
