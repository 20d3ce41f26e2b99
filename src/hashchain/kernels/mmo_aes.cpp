// Matyas-Meyer-Oseas on AES-NI and VAES. Every block has a key of its own, so each round key is
// made just before its round and never stored.
//
// AESKEYGENASSIST is slow and has no wide form. But with the rotated last word of the key in all
// four columns, ShiftRows changes nothing, and AESENCLAST gives SubWord plus the round constant.
#ifdef __x86_64__
#include "hashchain/kernels/kernel.hpp"
#include "hashchain/kernels/vectors.hpp"

namespace verip::crypto {
namespace {

constexpr std::array aes_round_constants{0x01, 0x02, 0x04, 0x08, 0x10,
                                         0x20, 0x40, 0x80, 0x1B, 0x36};
constexpr int rotated_last_word = 0x0C0F0E0D;

// Interleaves `Ways` vectors of hashes, to hide the latency of the AES instructions.
template <typename Isa, std::size_t Width, std::size_t Ways>
[[gnu::always_inline]] inline void mmo_interleaved(const ChainValue* tweaks, const ChainValue* in,
                                                   ChainValue* out) {
  using Words = typename Isa::Words;
  constexpr std::size_t per_vector = sizeof(Words) / value_size;
  std::array<Words, Ways> keys;
  std::array<Words, Ways> states;
#pragma GCC unroll 4
  for (std::size_t way = 0; way < Ways; ++way) Isa::load(keys[way], tweaks + way * per_vector, 1);
#pragma GCC unroll 2
  for (std::size_t block = 0; block < Width; ++block) {
#pragma GCC unroll 4
    for (std::size_t way = 0; way < Ways; ++way) {
      Isa::load(states[way], in + Width * way * per_vector + block, Width);
      states[way] ^= keys[way];
    }
#pragma GCC unroll 10
    for (std::size_t round = 0; round < 10; ++round) {
#pragma GCC unroll 4
      for (std::size_t way = 0; way < Ways; ++way) Isa::round(states[way], keys[way], round);
    }
#pragma GCC unroll 4
    for (std::size_t way = 0; way < Ways; ++way) {
      Isa::load(keys[way], in + Width * way * per_vector + block, Width);
      keys[way] ^= states[way];
    }
  }
#pragma GCC unroll 4
  for (std::size_t way = 0; way < Ways; ++way) Isa::store(out + way * per_vector, keys[way]);
}

// Hashes as many whole batches as fit from index `at`, and returns the index after the last.
template <typename Isa, std::size_t Width, std::size_t Ways>
[[gnu::always_inline]] inline std::size_t mmo_from(std::size_t at, const ChainValue* tweaks,
                                                   const ChainValue* in, ChainValue* out,
                                                   std::size_t count) {
  constexpr std::size_t batch = Ways * sizeof(typename Isa::Words) / value_size;
  for (; at + batch <= count; at += batch)
    mmo_interleaved<Isa, Width, Ways>(tweaks + at, in + Width * at, out + at);
  return at;
}

struct AesNi {
  using Words = Words4;

  static void load(Words& words, const ChainValue* from, std::size_t /*stride*/) {
    std::memcpy(&words, from, sizeof words);
  }
  static void store(ChainValue* to, const Words& words) {
    std::memcpy(to->bytes.data(), &words, sizeof words);
  }
  [[gnu::target("aes,ssse3")]] static void round(Words& state, Words& key, std::size_t round) {
    auto next = reinterpret_cast<__m128i>(key);
    const __m128i substituted =
        _mm_aesenclast_si128(_mm_shuffle_epi8(next, _mm_set1_epi32(rotated_last_word)),
                             _mm_set1_epi32(aes_round_constants[round]));
    next ^= _mm_slli_si128(next, 4);
    next ^= _mm_slli_si128(next, 8) ^ substituted;
    const auto bits = reinterpret_cast<__m128i>(state);
    state = reinterpret_cast<Words>(round < 9 ? _mm_aesenc_si128(bits, next)
                                              : _mm_aesenclast_si128(bits, next));
    key = reinterpret_cast<Words>(next);
  }

  template <std::size_t Width>
  [[gnu::target("aes,ssse3"), gnu::flatten, gnu::noinline]] static void run(
      const ChainValue* tweaks, const ChainValue* in, ChainValue* out, std::size_t count) {
    const std::size_t at = mmo_from<AesNi, Width, 4>(0, tweaks, in, out, count);
    mmo_from<AesNi, Width, 1>(at, tweaks, in, out, count);
  }
};

// On 256 bits, which processors without AVX-512 have too.
struct Vaes {
  using Words = Words8;

  [[gnu::target("avx2")]] static void load(Words& words, const ChainValue* from,
                                           std::size_t stride) {
    gather(words, {from, from + stride});
  }
  [[gnu::target("avx2")]] static void store(ChainValue* to, const Words& words) {
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), reinterpret_cast<__m256i>(words));
  }
  [[gnu::target("vaes,avx2")]] static void round(Words& state, Words& key, std::size_t round) {
    auto next = reinterpret_cast<__m256i>(key);
    const __m256i substituted =
        _mm256_aesenclast_epi128(_mm256_shuffle_epi8(next, _mm256_set1_epi32(rotated_last_word)),
                                 _mm256_set1_epi32(aes_round_constants[round]));
    next ^= _mm256_slli_si256(next, 4);
    next ^= _mm256_slli_si256(next, 8) ^ substituted;
    const auto bits = reinterpret_cast<__m256i>(state);
    state = reinterpret_cast<Words>(round < 9 ? _mm256_aesenc_epi128(bits, next)
                                              : _mm256_aesenclast_epi128(bits, next));
    key = reinterpret_cast<Words>(next);
  }

  template <std::size_t Width>
  [[gnu::target("aes,vaes,avx2"), gnu::flatten, gnu::noinline]] static void run(
      const ChainValue* tweaks, const ChainValue* in, ChainValue* out, std::size_t count) {
    std::size_t at = mmo_from<Vaes, Width, 4>(0, tweaks, in, out, count);
    at = mmo_from<Vaes, Width, 1>(at, tweaks, in, out, count);
    mmo_from<AesNi, Width, 1>(at, tweaks, in, out, count);
  }
};

struct Vaes512 {
  using Words = Words16;

  [[gnu::target("avx512bw")]] static void load(Words& words, const ChainValue* from,
                                               std::size_t stride) {
    gather(words, {from, from + stride, from + 2 * stride, from + 3 * stride});
  }
  [[gnu::target("avx512bw")]] static void store(ChainValue* to, const Words& words) {
    _mm512_storeu_si512(to, reinterpret_cast<__m512i>(words));
  }
  [[gnu::target("vaes,avx512bw")]] static void round(Words& state, Words& key, std::size_t round) {
    auto next = reinterpret_cast<__m512i>(key);
    const __m512i substituted =
        _mm512_aesenclast_epi128(_mm512_shuffle_epi8(next, _mm512_set1_epi32(rotated_last_word)),
                                 _mm512_set1_epi32(aes_round_constants[round]));
    next ^= _mm512_bslli_epi128(next, 4);
    next ^= _mm512_bslli_epi128(next, 8) ^ substituted;
    const auto bits = reinterpret_cast<__m512i>(state);
    state = reinterpret_cast<Words>(round < 9 ? _mm512_aesenc_epi128(bits, next)
                                              : _mm512_aesenclast_epi128(bits, next));
    key = reinterpret_cast<Words>(next);
  }

  template <std::size_t Width>
  [[gnu::target("aes,vaes,avx512bw"), gnu::flatten, gnu::noinline]] static void run(
      const ChainValue* tweaks, const ChainValue* in, ChainValue* out, std::size_t count) {
    std::size_t at = mmo_from<Vaes512, Width, 4>(0, tweaks, in, out, count);
    at = mmo_from<Vaes512, Width, 1>(at, tweaks, in, out, count);
    at = mmo_from<Vaes, Width, 1>(at, tweaks, in, out, count);
    mmo_from<AesNi, Width, 1>(at, tweaks, in, out, count);
  }
};

template <std::size_t Width>
[[gnu::target("aes,ssse3"), gnu::flatten]] void mmo_one(const ChainValue* tweak,
                                                        const ChainValue* in, ChainValue* out) {
  mmo_interleaved<AesNi, Width, 1>(tweak, in, out);
}

template <typename Isa, std::size_t Width>
void mmo_many(const ChainValue* tweaks, const ChainValue* in, ChainValue* out, std::size_t count) {
  if (count == 1) {
    mmo_one<Width>(tweaks, in, out);
    return;
  }
  Isa::template run<Width>(tweaks, in, out, count);
  wipe_spilled_vectors<512>();
}

}  // namespace

constexpr Kernel aes_ni_mmo{mmo_many<AesNi, 1>, mmo_many<AesNi, 2>};
constexpr Kernel vaes_mmo{mmo_many<Vaes, 1>, mmo_many<Vaes, 2>};
constexpr Kernel avx512_mmo{mmo_many<Vaes512, 1>, mmo_many<Vaes512, 2>};

}  // namespace verip::crypto
#endif
