#include <algorithm>
#include <stdexcept>

#include "hashchain/kernels/kernel.hpp"

namespace verip::crypto {
namespace {

constexpr std::size_t widest_vector = 16;

struct KernelChoice {
  Backend backend;
  Instructions instructions;
  const Kernel* kernel;
};

// A vector kernel (`Broad`) takes as long for one hash as for a full vector. So it gets the full
// vectors, and the remainder only if that is at least `Least` hashes; otherwise `Narrow` gets it.
template <const Kernel& Broad, const Kernel& Narrow, std::size_t Least>
struct Blend {
  static std::size_t broad_share(std::size_t count) {
    return count % widest_vector >= Least ? count : count - count % widest_vector;
  }
  template <HashMany Kernel::* Function, std::size_t Width>
  static void tweaked(const ChainValue* tweaks, const ChainValue* in, ChainValue* out,
                      std::size_t count) {
    const std::size_t share = broad_share(count);
    if (share > 0) (Broad.*Function)(tweaks, in, out, share);
    (Narrow.*Function)(tweaks + share, in + Width * share, out + share, count - share);
  }
  static void digests(const std::uint8_t* messages, std::size_t length, Sha256Digest* out,
                      std::size_t count) {
    const std::size_t share = broad_share(count);
    if (share > 0) Broad.digests(messages, length, out, share);
    if (share < count)
      Narrow.digests(messages + share * length, length, out + share, count - share);
  }

  static constexpr Kernel kernel{tweaked<&Kernel::singles, 1>, tweaked<&Kernel::pairs, 2>, digests};
};

struct KernelChoices {
  KernelChoices() {
    add(Backend::sha256, Instructions::portable, portable_sha256, portable_sha256);
    add(Backend::mmo_aes, Instructions::portable, portable_mmo, portable_mmo);
#ifdef __x86_64__
    // For AVX2 and AVX-512, these also ask whether the operating system saves the registers.
    __builtin_cpu_init();
    const bool avx2 = __builtin_cpu_supports("avx2");
    const bool sha = __builtin_cpu_supports("sha") && __builtin_cpu_supports("sse4.1");
    const bool aes = __builtin_cpu_supports("aes") && __builtin_cpu_supports("ssse3");
    const bool vaes = aes && avx2 && __builtin_cpu_supports("vaes");
    const bool avx512 =
        avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw");
    if (avx2) {
      add(Backend::sha256, Instructions::avx2, avx2_sha256,
          Blend<avx2_sha256, portable_sha256, 3>::kernel);
    }
    if (sha) add(Backend::sha256, Instructions::sha_ni, sha_ni_sha256, sha_ni_sha256);
    if (avx512) {
      add(Backend::sha256, Instructions::avx512, avx512_sha256,
          sha ? Blend<avx512_sha256, sha_ni_sha256, 11>::kernel
              : Blend<avx512_sha256, portable_sha256, 3>::kernel);
    }
    if (aes) add(Backend::mmo_aes, Instructions::aes_ni, aes_ni_mmo, aes_ni_mmo);
    if (vaes) add(Backend::mmo_aes, Instructions::vaes, vaes_mmo, vaes_mmo);
    if (vaes && avx512) add(Backend::mmo_aes, Instructions::avx512, avx512_mmo, avx512_mmo);
#endif
  }

  // Call from slowest to fastest. `alone` uses only `instructions`; `best` may add earlier ones.
  void add(Backend backend, Instructions instructions, const Kernel& alone, const Kernel& best) {
    all.insert(all.begin(),
               {{backend, Instructions::fastest, &best}, {backend, instructions, &alone}});
  }

  std::vector<KernelChoice> all;  // The first match is used.
};

const std::vector<KernelChoice>& kernel_choices() {
  static const KernelChoices found;
  return found.all;
}

}  // namespace

const Kernel& kernel_for(Backend backend, Instructions instructions) {
  for (const KernelChoice& choice : kernel_choices()) {
    if (choice.backend == backend && choice.instructions == instructions) return *choice.kernel;
  }
  throw std::invalid_argument("this processor lacks those instructions for that hash back end");
}

std::vector<Instructions> available_instructions(Backend backend) {
  std::vector<Instructions> available;
  for (const KernelChoice& choice : kernel_choices()) {
    if (choice.backend == backend && choice.instructions != Instructions::fastest)
      available.insert(available.begin(), choice.instructions);
  }
  return available;
}

void sha256_batch(ByteView messages, std::span<Sha256Digest> digests, Instructions instructions) {
  const Kernel& kernel = kernel_for(Backend::sha256, instructions);
  const std::size_t count = digests.size();
  const std::size_t length = count == 0 ? 0 : messages.size() / count;
  if (length > max_short_message || length * count != messages.size())
    throw std::invalid_argument("a batch has one message of at most 55 bytes for each digest");
  if (length % value_size == 0) {
    kernel.digests(messages.data(), length, digests.data(), count);
    return;
  }

  // The last messages are hashed from a copy that has room to be read beyond its end.
  const std::size_t unsafe = std::min(count, (overread + length - 1) / length);
  const std::size_t direct = (count - unsafe) / widest_vector * widest_vector;
  const ByteView rest = messages.subspan(direct * length);
  std::array<std::uint8_t, widest_vector * max_short_message + 2 * overread> copy;
  std::fill_n(std::ranges::copy(rest, copy.begin()).out, overread, 0);
  kernel.digests(messages.data(), length, digests.data(), direct);
  kernel.digests(copy.data(), length, &digests[direct], count - direct);
  wipe(copy.data(), rest.size());
}

}  // namespace verip::crypto
