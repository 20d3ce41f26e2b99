// Files that the build embeds, so that a report works offline.
#pragma once

#include <string_view>

namespace verip::assets {

std::string_view chart_library();
std::string_view report_script();
std::string_view report_style();

}  // namespace verip::assets
