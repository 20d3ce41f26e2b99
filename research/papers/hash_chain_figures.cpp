#include "base/format.hpp"
#include "research/papers/experiments/route_discovery.hpp"
#include "research/papers/experiments/same_distance_fraud.hpp"
#include "research/papers/reproduction.hpp"
#include "verip/crypto/tree_of_chains.hpp"

namespace verip::reproduce {
namespace {

constexpr const char* hu = "Hu, Perrig and Johnson";

Estimate estimate_of(const experiments::Frequency& frequency) {
  return estimate_share(frequency.successes, frequency.trials);
}

Figure fraud_probabilities(const Effort& effort) {
  Figure figure{"Same-distance fraud after hearing three routers",
                fmt::format("{}, §4.4 and §4.6", hu), "", "Probability"};
  const auto repeats = static_cast<std::uint32_t>(effort.repeats);
  for (const auto& [shape, published] : {std::pair(crypto::HashTreeShape{8, 2}, 3.606e-4),
                                         std::pair(crypto::HashTreeShape{6, 3}, 1.675e-3),
                                         std::pair(crypto::HashTreeShape{5, 4}, 8.023e-3)}) {
    const std::string name =
        fmt::format("Hash tree chain, m = {}, γ = {}", shape.height, shape.values_per_node);
    figure.rows.push_back({name + ", by formula",
                           {},
                           Estimate::exact(crypto::overlap_probability(shape, 3)),
                           exactly(published)});
    figure.rows.push_back(
        {name + ", drawn",
         {},
         estimate_of(experiments::leaf_overlap(shape, 3, 200'000 * repeats, Random(effort.seed))),
         about(published)});
  }
  figure.rows.push_back(
      {"MW-chain, 32,640 routers",
       {},
       estimate_of(experiments::mw_forgery({crypto::MwDigits(5, 8), {6, 6}}, 32640, 3,
                                           10'000 * repeats, Random(effort.seed))),
       about_share(0.196)});
  return figure;
}

Figure verification_costs() {
  constexpr std::uint32_t length = 16;
  Figure figure{
      "The cost of verifying a tree-authenticated chain element",
      fmt::format("{}, §4.5: k + lg s, with k = 16", hu), "lg of the sequence numbers",
      "Hashes, at worst",
      "The anchor is hashed once more as a leaf, so that no leaf can pass for an inner node."};
  for (const std::uint32_t height : {4U, 7U, 10U}) {
    const crypto::TreeOfChains tree({crypto::Backend::sha256, as_bytes("costs")},
                                    crypto::Seed::generate(), 1U << height, length);
    const crypto::TreeChainProof proof = tree.originate(crypto::Sequence{1});
    const std::uint64_t before = crypto::hashes_computed();
    const bool is_valid = tree.verifier().verify(proof);
    figure.rows.push_back(
        {"Distance 0", height,
         is_valid ? Estimate::exact(static_cast<double>(crypto::hashes_computed() - before))
                  : Estimate(),
         at_most(length + height)});
  }
  return figure;
}

Figure cumulative_saving(const Effort& effort) {
  const std::vector<Estimate> ours = repeat(effort, [](std::uint64_t seed) -> std::vector<double> {
    return {experiments::discover_routes({}, 200, 10, Random(seed)).saving(),
            experiments::discover_routes({}, 200, 16, Random(seed)).saving()};
  });
  return {"Cumulative authentication in a route discovery",
          fmt::format("{}, §5.3", hu),
          "",
          "Share of control bytes saved",
          "",
          {{"The paper's 10-byte values", {}, ours[0], about_share(0.25)},
           {"Our 16-byte values", {}, ours[1]}}};
}

}  // namespace

std::vector<Figure> hash_chain_figures(const Effort& effort) {
  return {fraud_probabilities(effort), verification_costs(), cumulative_saving(effort)};
}

}  // namespace verip::reproduce
