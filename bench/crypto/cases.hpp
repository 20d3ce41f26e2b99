#pragma once

#include <functional>
#include <string>
#include <vector>

namespace verip::bench {

// A case is compared with the fastest peer of the same kind. A peer is another library's code.
enum class Kind : std::uint8_t { hash_of_32_bytes, hash_of_55_bytes, verification };

struct Case {
  std::string name;
  Kind kind;
  std::size_t operations;     // In one call of `run`.
  std::function<bool()> run;  // False if the work gave a wrong result.
  bool is_peer = false;
};

void add_hash_cases(std::vector<Case>& cases);
void add_signature_cases(std::vector<Case>& cases);
void add_construction_cases(std::vector<Case>& cases);

}  // namespace verip::bench
