// The results of `compare` and `sweep`.
#pragma once

#include "control/table.hpp"
#include "research/study/measures.hpp"

namespace verip {

// A row for each group: its settings, and each measure with half the width of its interval.
Table groups_table(const std::vector<RunGroup>& groups);
Value study_document(const std::vector<RunGroup>& groups, const std::vector<Run>& runs);
std::string groups_csv(const std::vector<RunGroup>& groups);

// For groups whose settings are a defence and an attack, with every pair of the two present.
std::string comparison_text(const std::string& description, const std::vector<RunGroup>& groups,
                            bool in_full);
std::string comparison_page(const std::string& description, const std::vector<RunGroup>& groups);

}  // namespace verip
