// A user's program, written against release 0.1 of verip::crypto. scripts/test-compatibility builds
// it against that release and against this checkout, and compares what it prints. So add to it, but
// never adapt it to a change in the library.
#include <verip/crypto/combined.hpp>
#include <verip/crypto/cumulative.hpp>
#include <verip/crypto/hash.hpp>
#include <verip/crypto/hash_tree_chain.hpp>
#include <verip/crypto/merkle_tree.hpp>
#include <verip/crypto/mw_chain.hpp>
#include <verip/crypto/one_way_chain.hpp>
#include <verip/crypto/renewal.hpp>
#include <verip/crypto/secret.hpp>
#include <verip/crypto/skiplist.hpp>
#include <verip/crypto/tesla.hpp>
#include <verip/crypto/tree_of_chains.hpp>
#include <verip/crypto/types.hpp>

#include <iostream>
#include <string_view>

namespace {

using namespace verip::crypto;
using namespace std::chrono_literals;

constexpr std::array<std::uint8_t, value_size> message = {1, 2, 3};
constexpr NodeId node{5};

void show(std::string_view name, const ChainValue& value) {
  std::cout << name << ':' << std::hex;
  for (const int byte : value.bytes) std::cout << ' ' << byte;
  std::cout << '\n';
}

void show(std::string_view name, bool result) { std::cout << name << ": " << result << '\n'; }

void use_chains(const Domain& domain, const Seed& seed) {
  OneWayChain chain(domain, seed, 64);
  ChainVerifier verifier(domain, chain.anchor(), chain.length());
  show("one-way chain", chain.anchor());
  show("its element", verifier.verify(chain.at(Position{9})));
  show("walked", walk_chain(domain, verifier.newest(), Position{2}).value().value);

  const HashTreeChain trees(domain, {.height = 4, .values_per_node = 2});
  const Opening opening = trees.open(trees.head(seed, Position{3}), node, Sequence{1});
  show("hash tree chain", trees.follow(Position{3}, opening, node, Sequence{1}).value().value);

  const MerkleTree tree(domain, opening);
  show("Merkle tree", tree.root());
  show("its leaf",
       verify_leaf(domain, tree.root(), LeafIndex{1}, opening.at(1), tree.path(LeafIndex{1})));
}

void use_distance_proofs(const Domain& domain, const Seed& seed) {
  const TreeOfChains origin(domain, seed, 8, 16);
  const TreeChainProof proof =
      origin.verifier().advance(origin.originate(Sequence{7}), Distance{3}).value();
  std::array checks = {TreeChainCheck{.verifier = &origin.verifier(), .proof = &proof}};
  verify_batch(checks);
  show("tree of chains", proof.value);
  show("its proof", checks[0].valid);

  const Skiplist skiplist(domain, {.levels = {4, 4}});
  const SkiplistProof skip = skiplist.prove(skiplist.start(seed), Distance{6}).value();
  show("skiplist", skiplist.follow(skip).value().anchor());

  const CombinedChains combined(domain, seed, 4, {.hash_trees = HashTreeShape()});
  const CombinedVerifier& verifier = combined.verifier();
  const CombinedProof claim =
      verifier.prove(combined.originate(Sequence{2}), Distance{1}, node).value();
  show("combined", verifier.root);
  show("from its sender", verifier.verify(claim, node).has_value());
  show("from another", verifier.verify(claim, NodeId{6}).has_value());
}

void use_signatures(const Domain& domain, const Seed& seed) {
  const MwChain chain(domain);
  show("MW signature",
       chain.sign(chain.head(seed, Position{2}), chain.shape().digits_of(42)).at(0));

  MwSigner signer(domain, seed, 4);
  MwVerifier verifier(domain, signer.anchor(), 4);
  show("MW signer", signer.anchor());
  show("its signature", verifier.verify(message, signer.sign(message).value()));

  RenewalKeys keys(domain, seed, 2);
  show("renewal", keys.commitment());
  show("its successor",
       verify_renewal(domain, keys.commitment(), message, keys.sign(Leap{1}, message).value()));
}

void use_authenticated_paths(const Domain& domain, const Seed& seed) {
  const std::array keys = {MacKey(seed.bytes())};
  AuthenticatedPath path;
  path.extend(node, keys[0], message);
  show("cumulative MAC", path.authenticator);
  show("its path", path.verify(keys, message));

  const TeslaTime start(1000s);
  const TeslaSchedule schedule{.start = start, .interval = 1s, .intervals = 16, .delay = 3s};
  TeslaSender sender(domain, seed, schedule);
  TeslaReceiver receiver(domain, sender.anchor(), schedule, 100ms);
  TeslaPath timed{.sent = start};
  show("TESLA extended", timed.extend(node, sender, message, start));
  show("its MAC", timed.path.authenticator);
  show("its key", receiver.learn(sender.disclose(start, start + 5s).value(), start + 5s));
  show("its path", timed.check(message, start + 1s, [&](NodeId) { return &receiver; }) ==
                       PathStatus::authentic);
}

}  // namespace

int main() try {
  const Seed seed(message);
  for (const Backend backend : {Backend::sha256, Backend::mmo_aes}) {
    const Domain domain = Domain(backend, message).child(1);
    use_chains(domain, seed);
    use_distance_proofs(domain, seed);
    use_signatures(domain, seed);
    use_authenticated_paths(domain, seed);
  }
  show("equal", equal(seed.bytes(), message));
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
