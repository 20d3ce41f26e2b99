// Known answers on every path that this processor has, and the handling of secrets.
#ifdef __x86_64__
#include <cpuid.h>
#endif

#include <algorithm>

#include "base/random.hpp"
#include "hashchain/kernels/kernel.hpp"
#include "unit/crypto/reference.hpp"

namespace verip::crypto {
namespace {

std::vector<Instructions> paths_of(Backend backend) {
  std::vector<Instructions> paths = available_instructions(backend);
  paths.push_back(Instructions::fastest);
  return paths;
}

using Kernels = WithBackend;
FOR_BOTH_BACKENDS(Kernels);

TEST_P(Kernels, AgreeWithOpenSslForEveryBatchSizeAlsoInPlace) {
  for (const std::size_t width : {1, 2}) {
    for (std::size_t count = 0; count <= 49; ++count) {
      const auto tweaks = arbitrary_values(count, 100 + count);
      const auto in = arbitrary_values(width * count, 200 + count);
      std::vector<ChainValue> expected;
      for (std::size_t i = 0; i < count; ++i)
        expected.push_back(evp_hash(GetParam(), tweaks[i], {&in[width * i], width}));

      for (const Instructions path : paths_of(GetParam())) {
        SCOPED_TRACE(testing::Message() << "path " << int(path) << ", " << count << " x " << width);
        const Kernel& kernel = kernel_for(GetParam(), path);
        const HashMany hash = width == 1 ? kernel.singles : kernel.pairs;
        std::vector<ChainValue> out(count + 1);
        hash(tweaks.data(), in.data(), out.data(), count);
        EXPECT_TRUE(std::equal(expected.begin(), expected.end(), out.begin()));
        EXPECT_EQ(out.back(), ChainValue{});
        out = in;
        hash(tweaks.data(), out.data(), out.data(), count);
        EXPECT_TRUE(std::equal(expected.begin(), expected.end(), out.begin()));
      }
    }
  }
}

TEST(CryptoKernels, GiveTheAnswersOfFips180AndFips197) {
  for (const Instructions path : paths_of(Backend::sha256)) {
    std::array<Sha256Digest, 1> digest{};
    sha256_batch(octets("abc"), digest, path);
    EXPECT_EQ(hex_of(digest[0]),
              "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  }
  // Appendix C.1: the key is 00 01 02 ..., and the plaintext 00 11 22 ...
  const std::vector keys(11, first_value(counting_seed().bytes()));
  std::vector blocks = keys;
  for (ChainValue& block : blocks) {
    for (std::uint8_t& byte : block.bytes) byte *= 0x11;
  }
  for (const Instructions path : paths_of(Backend::mmo_aes)) {
    std::vector<ChainValue> out(keys.size());
    kernel_for(Backend::mmo_aes, path).singles(keys.data(), blocks.data(), out.data(), out.size());
    for (ChainValue& value : out) {
      for (std::size_t i = 0; i < value_size; ++i) value.bytes[i] ^= blocks[0].bytes[i];
      EXPECT_EQ(hex_of(value.bytes), "69c4e0d86a7b0430d8cdb78070b4c55a");
    }
  }
}

TEST(CryptoKernels, BatchesOfEveryLengthAgreeWithOpenSsl) {
  Random random(1);
  for (std::size_t length = 0; length <= max_short_message; ++length) {
    for (const std::size_t count : {0, 1, 2, 16, 17, 30, 35}) {
      Octets messages(length * count);
      random.fill(messages);
      std::vector<Sha256Digest> expected;
      for (std::size_t i = 0; i < count; ++i)
        expected.push_back(evp_sha256(ByteView(messages).subspan(i * length, length)));
      for (const Instructions path : paths_of(Backend::sha256)) {
        std::vector<Sha256Digest> digests(count);
        sha256_batch(messages, digests, path);
        ASSERT_EQ(digests, expected) << "path " << int(path) << ", " << count << " x " << length;
      }
    }
  }
}

// Otherwise the tests above could pass by leaving a path out.
TEST(CryptoKernels, AreOfferedWheneverProcessorAndSystemAllow) {
  std::vector sha256{Instructions::portable};
  std::vector mmo{Instructions::portable};
#ifdef __x86_64__
  unsigned ignored = 0;
  unsigned basic = 0;
  unsigned ebx = 0;
  unsigned ecx = 0;
  unsigned saved = 0;
  __get_cpuid(1, &ignored, &ignored, &basic, &ignored);
  __get_cpuid_count(7, 0, &ignored, &ebx, &ecx, &ignored);
  if (basic & bit_OSXSAVE) asm volatile("xgetbv" : "=a"(saved) : "c"(0) : "edx");
  const bool avx2 = (ebx & bit_AVX2) && (saved & 0x06) == 0x06;
  const bool avx512 = (ebx & bit_AVX512BW) && (saved & 0xE6) == 0xE6;
  if (avx2) sha256.push_back(Instructions::avx2);
  if (ebx & bit_SHA) sha256.push_back(Instructions::sha_ni);
  if (avx512) sha256.push_back(Instructions::avx512);
  if (basic & bit_AES) mmo.push_back(Instructions::aes_ni);
  if (avx2 && (ecx & bit_VAES)) mmo.push_back(Instructions::vaes);
  if (avx512 && (ecx & bit_VAES)) mmo.push_back(Instructions::avx512);
#endif
  EXPECT_EQ(available_instructions(Backend::sha256), sha256);
  EXPECT_EQ(available_instructions(Backend::mmo_aes), mmo);
}

TEST(CryptoKernels, RefuseWhatTheyCannotDo) {
  std::array<Sha256Digest, 2> digests{};
  EXPECT_THROW(sha256_batch(Octets(112), digests), std::invalid_argument);
  EXPECT_THROW(sha256_batch(Octets(3), digests), std::invalid_argument);
  EXPECT_THROW(sha256_batch(Octets(3), {}), std::invalid_argument);
  EXPECT_THROW(sha256_batch(Octets(2), digests, Instructions::vaes), std::invalid_argument);
  EXPECT_THROW(Domain(Backend::mmo_aes, {}, Instructions::sha_ni), std::invalid_argument);
}

TEST(CryptoSecrets, AreWipedWhenDestroyed) {
  std::array<std::uint8_t, sizeof(Seed)> storage{};
  const Seed* seed = new (storage.data()) Seed(counting_seed());
  EXPECT_EQ(storage[15], 15);
  seed->~Seed();
  EXPECT_EQ(hex_of(storage), std::string(32, '0'));
}

TEST(CryptoSecrets, AreFreshAndComparedInFull) {
  EXPECT_FALSE(equal(Seed::generate().bytes(), Seed::generate().bytes()));
  EXPECT_FALSE(equal(octets("ab"), octets("abc")));
  const ChainValue original = arbitrary_values(1)[0];
  ChainValue copy = original;
  expect_every_byte_matters({part(copy)}, [&] { return copy == original; });
  expect_every_byte_matters({part(copy)}, [&] { return equal(copy.bytes, original.bytes); });
}

static_assert(!std::is_convertible_v<Seed, ChainValue> && !std::is_convertible_v<ChainValue, Seed>);
static_assert(!std::is_convertible_v<Position, Distance> && !std::is_convertible_v<int, Sequence>);

}  // namespace
}  // namespace verip::crypto
