#pragma once

#include "document/text_file.hpp"
#include "manifest/description.hpp"

namespace verip {

// The network in each format that verip reads, written without the product's code. Each link
// must have two ends, and no name may have a character that needs an escape.
std::vector<TextFile> topology_texts(const NetworkDescription& network);

// A sorted line for each link, with the names of its ends in sorted order.
std::string links_by_name(const NetworkDescription& network);

}  // namespace verip
