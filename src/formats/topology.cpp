#include "formats/topology.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "formats/built_in.hpp"
#include "formats/generators.hpp"
#include "formats/readers/readers.hpp"
#include "formats/shape.hpp"
#include "formats/spelt_out.hpp"
#include "platform/files.hpp"

namespace verip {
namespace {

Topology find_topology(const std::string& source) {
  if (!file_exists(source)) {
    if (auto built_in = built_in_topology(source)) return std::move(*built_in);
    if (auto spelt_out = read_spelt_out(source)) return std::move(*spelt_out);
    if (auto generated = generate_topology(source)) return std::move(*generated);
    if (source.find_first_of("/.") == std::string::npos) {
      std::vector<std::string> names = built_in_names();
      for (const std::string& example : generator_examples()) names.push_back(example);
      throw Error("there is no such file, and it is an " + unknown_name("topology", source, names));
    }
  }
  return read_topology(read_text_file(source));
}

}  // namespace

Topology load_topology(const std::string& source) {
  Topology topology = find_topology(source);
  const Shape shape = measure(topology);
  if (shape.components > 1) {
    topology.notes.push_back(
        fmt::format("the network falls into {} parts with no link between them", shape.components));
  }
  // A router's own address has metric 1, which leaves 14 hops before 16.
  if (shape.diameter > 14) {
    topology.notes.push_back(
        fmt::format("the diameter is {} hops, beyond RIP's reach: routers more than 14 hops apart "
                    "get no route to each other",
                    shape.diameter));
  }
  return topology;
}

}  // namespace verip
