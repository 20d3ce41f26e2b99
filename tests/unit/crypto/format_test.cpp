// Version 1 of the format. These outputs were recorded from the library, once the other tests had
// confirmed its parts. If one changes, routers of different releases no longer agree.
#include "unit/crypto/reference.hpp"
#include "verip/crypto/combined.hpp"
#include "verip/crypto/renewal.hpp"
#include "verip/crypto/tesla.hpp"
#include "verip/crypto/tree_of_chains.hpp"

namespace verip::crypto {
namespace {

std::string fingerprint(const std::vector<ChainValue>& values) {
  Octets all;
  for (const ChainValue& value : values) all = joined({all, value.bytes});
  return hex_of(evp_sha256(all)).substr(0, 12);
}

std::string fingerprints(const Domain& domain) {
  const Seed seed = counting_seed();
  const Octets message = octets("message");
  const CombinedChains combined(domain, seed, 2, {{2, 2, 2}, HashTreeShape{5, 3}});
  const CombinedProof proof =
      *combined.verifier().prove(combined.originate(Sequence{1}), Distance{5}, NodeId{1234});

  const TeslaTime now(std::chrono::seconds(5));
  TeslaSender sender(domain, seed, {{}, std::chrono::seconds(1), 10, std::chrono::seconds(2)});
  TeslaPath path{now};
  path.extend(NodeId{258}, sender, message, now);

  return fingerprint({TreeOfChains(domain, seed, 40, 16).verifier().root}) + ' ' +
         fingerprint(proof.element.values) + ' ' +
         fingerprint(RenewalKeys(domain, seed, 2).sign(Leap{2}, message)->signature) + ' ' +
         fingerprint({TeslaReply::answer(path, message, now, MacKey(message)).tag});
}

using Format = WithBackend;
FOR_BOTH_BACKENDS(Format);

TEST_P(Format, IsTheSameOnEveryPathAndInEveryRelease) {
  const std::string pinned = GetParam() == Backend::sha256
                                 ? "a5f6990f3e5a 03c52ae72218 537e90fec7e5 e109efe872fc"
                                 : "08d0b622a4d9 33d8361209a8 9e37603d6a83 02485e565d14";
  EXPECT_EQ(fingerprints(domain), pinned);
  for (const Instructions path : available_instructions(GetParam()))
    EXPECT_EQ(fingerprints({GetParam(), octets("test"), path}), pinned) << "path " << int(path);
}

}  // namespace
}  // namespace verip::crypto
