// The operations that Hu, Perrig and Johnson time in their §4.8.
#include <fmt/core.h>

#include <algorithm>

#include "base/random.hpp"
#include "bench/crypto/cases.hpp"
#include "bench/crypto/instruction_names.hpp"
#include "verip/crypto/skiplist.hpp"
#include "verip/crypto/tree_of_chains.hpp"

namespace verip::bench {
namespace {

using namespace crypto;

constexpr std::uint32_t entries_in_packet = 25;

// Packets of 25 proofs, one from each owner. All are at distance 0, which takes the most work, and
// there are too many sequence numbers for the processor to predict the branches of their Merkle
// paths.
struct Packets {
  static constexpr std::size_t count = 64;

  explicit Packets(const Domain& domain) {
    for (std::uint32_t i = 0; i < entries_in_packet; ++i)
      owners.emplace_back(domain.child(i), Seed::generate(), 1024, 16);
    Random random(1);
    proofs.resize(count * entries_in_packet);
    for (TreeChainProof& proof : proofs) {
      const TreeOfChains& owner = owners[checks.size() % entries_in_packet];
      proof = owner.originate(static_cast<Sequence>(random.below(1024)));
      checks.push_back({&owner.verifier(), &proof});
    }
  }

  bool verify_singly() const {
    return std::ranges::all_of(
        checks, [](const TreeChainCheck& check) { return check.verifier->verify(*check.proof); });
  }
  bool verify_by_packet() {
    for (std::size_t i = 0; i < count; ++i)
      verify_batch(std::span(checks).subspan(i * entries_in_packet, entries_in_packet));
    return std::ranges::all_of(checks, &TreeChainCheck::valid);
  }

  std::vector<TreeOfChains> owners;
  std::vector<TreeChainProof> proofs;
  std::vector<TreeChainCheck> checks;
};

// The expected result comes from the portable path.
template <typename Chain, typename Shape>
std::function<bool()> one_step(Backend backend, const Shape& shape) {
  const Chain chain({backend, {}}, shape);
  const ChainElement head = chain.head(Seed::generate(), Position{1});
  const auto expected = Chain({backend, {}, Instructions::portable}, shape).walk(head, Position{0});
  return [=] {
    const auto below = chain.walk(head, Position{0});
    return below && expected && below->value == expected->value;
  };
}

// Distance 0 is the furthest from the anchor on every level.
std::function<bool()> worst_skiplist(Backend backend, const SkiplistShape& shape) {
  const Skiplist list({backend, {}}, shape);
  const Foothold owner = list.start(Seed::generate());
  const SkiplistProof proof = list.prove(owner, Distance{0}).value_or(SkiplistProof{});
  return [=] {
    const auto foothold = list.follow(proof);
    return foothold && foothold->anchor() == owner.anchor();
  };
}

}  // namespace

void add_construction_cases(std::vector<Case>& cases) {
  for (const Backend backend : {Backend::mmo_aes, Backend::sha256}) {
    const auto add = [&](std::string_view name, std::function<bool()> run,
                         std::size_t operations = 1) {
      cases.push_back(
          {fmt::format("{}, {}", backend == Backend::sha256 ? "sha256" : "mmo_aes", name),
           Kind::verification, operations, std::move(run)});
    };
    for (const Instructions path : paths_of(backend)) {
      const auto packets = std::make_shared<Packets>(Domain(backend, {}, path));
      add(
          fmt::format("tree of chains, one proof, {}", name_of(path)),
          [=] { return packets->verify_singly(); }, packets->checks.size());
      add(
          fmt::format("tree of chains, batch of 25, {}", name_of(path)),
          [=] { return packets->verify_by_packet(); }, packets->checks.size());
    }
    const MwShape papers{MwDigits(20, 16), MwDigits(3, 16)};
    add("hash tree chain step", one_step<HashTreeChain>(backend, HashTreeShape{6, 1}));
    add("MW-chain step, 128 bits", one_step<MwChain>(backend, MwShape{}));
    add("MW-chain step, 80 bits", one_step<MwChain>(backend, papers));
    add("worst skiplist, plain", worst_skiplist(backend, {{4, 4}}));
    add("worst skiplist, hash trees", worst_skiplist(backend, {{4, 4}, HashTreeShape{6, 1}}));
  }
}

}  // namespace verip::bench
