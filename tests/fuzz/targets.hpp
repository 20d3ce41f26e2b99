// The fuzz targets. Each feeds arbitrary bytes to one part of the product, and checks properties
// that must hold for any input. scripts/fuzz runs them under libFuzzer. unit/fuzz_test.cpp runs
// them on their seeds, which are valid sample inputs, and on past findings.
#pragma once

#include <stdexcept>

#include "base/bytes.hpp"
#include "base/random.hpp"

namespace verip {

struct FuzzTarget {
  std::string name;
  // True if the product took the input as valid. Any exception is a finding.
  bool (*run)(ByteView input);
  std::vector<Bytes> (*seeds)();
};

FuzzTarget configuration_target();
FuzzTarget topology_target();
FuzzTarget import_target();
FuzzTarget study_target();
FuzzTarget packet_target();
FuzzTarget capture_target();
FuzzTarget bfd_target();
FuzzTarget engine_target();
FuzzTarget defences_target();

inline std::vector<FuzzTarget> fuzz_targets() {
  return {configuration_target(), topology_target(), import_target(),
          study_target(),         packet_target(),   capture_target(),
          bfd_target(),           engine_target(),   defences_target()};
}

// Throws std::logic_error. The targets catch verip's Error, as the proper answer to bad input.
inline void require(bool holds, std::string_view property) {
  if (!holds) throw std::logic_error("broken property: " + std::string(property));
}

// Reads the fuzzer's input as a series of decisions. Once the input runs out, every decision is 0.
class Choices {
 public:
  explicit Choices(ByteView input) : reader_(input) {}

  bool has_more() const { return !reader_.at_end(); }
  // A number below `bound`, which may be at most 65,536.
  std::size_t below(std::size_t bound) {
    return (bound > 256 ? reader_.u16() : reader_.u8()) % bound;
  }
  bool chance(double probability) { return reader_.u8() >= 256 * (1 - probability); }
  template <typename T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }

  // Overwrites a few bytes, and at times cuts or lengthens the whole.
  void damage(Bytes& bytes) {
    if (chance(0.15)) bytes.resize(below(std::min<std::size_t>(bytes.size() + 40, 1100)));
    for (std::size_t left = below(5); left > 0 && !bytes.empty(); --left) {
      const std::size_t at = reader_.u16() % bytes.size();
      bytes[at] = reader_.u8();
    }
  }

 private:
  ByteReader reader_;
};

inline Bytes random_input(Random& random, std::size_t size) {
  Bytes bytes(size);
  random.fill(bytes);
  return bytes;
}

}  // namespace verip
