// SHA-256 of 8 or 16 messages at once, each in one lane of AVX2's or AVX-512's vectors.
#ifdef __x86_64__
#include <algorithm>

#include "hashchain/kernels/sha256_jobs.hpp"
#include "hashchain/kernels/vectors.hpp"

namespace verip::crypto {
namespace {

// In each 16 bytes, alternates runs of `Run` words from the low or high halves of `a` and `b`.
template <std::size_t Run, std::size_t Half, typename Words, std::size_t... Lane>
[[gnu::always_inline]] inline void zip(Words& out, const Words& a, const Words& b,
                                       std::index_sequence<Lane...> /*all*/) {
  out = __builtin_shufflevector(a, b,
                                (Lane / Run % 2 * words_in<Words> + Lane / 4 * 4 + 2 * Half +
                                 (Run == 1 ? Lane % 4 / 2 : Lane % 2))...);
}

// Each 16 bytes of four vectors, as a matrix of 4 by 4 words.
template <typename Words>
[[gnu::always_inline]] inline void transpose(Words* rows) {
  constexpr std::make_index_sequence<words_in<Words>> all;
  std::array<Words, 4> mixed;
  zip<1, 0>(mixed[0], rows[0], rows[1], all);
  zip<1, 1>(mixed[1], rows[0], rows[1], all);
  zip<1, 0>(mixed[2], rows[2], rows[3], all);
  zip<1, 1>(mixed[3], rows[2], rows[3], all);
  zip<2, 0>(rows[0], mixed[0], mixed[2], all);
  zip<2, 1>(rows[1], mixed[0], mixed[2], all);
  zip<2, 0>(rows[2], mixed[1], mixed[3], all);
  zip<2, 1>(rows[3], mixed[1], mixed[3], all);
}

// Adds one of the four sigma functions. The two small ones shift where the large ones rotate.
template <int First, int Second, int Third, bool Small, typename Words>
[[gnu::always_inline]] inline void add_sigma(Words& sum, const Words& x) {
  sum += (x >> First | x << (32 - First)) ^ (x >> Second | x << (32 - Second)) ^
         (Small ? x >> Third : x >> Third | x << (32 - Third));
}

template <typename Isa, typename Words>
[[gnu::always_inline]] inline void compress(std::array<Words, 8>& state,
                                            std::array<Words, 16>& schedule) {
#pragma GCC unroll 64
  for (std::size_t round = 0; round < 64; ++round) {
    Words& word = schedule[round % 16];
    if (round >= 16) {
      word += schedule[(round + 9) % 16];
      add_sigma<7, 18, 3, true>(word, schedule[(round + 1) % 16]);
      add_sigma<17, 19, 10, true>(word, schedule[(round + 14) % 16]);
    }
    // The variables stay in place and their names move: a is at this index, b at the next.
    const std::size_t a = 64 - round;
    Words& h = state[(a + 7) % 8];
    h += word + sha256_round_constants[round];
    Isa::add_choice(h, state[(a + 4) % 8], state[(a + 5) % 8], state[(a + 6) % 8]);
    add_sigma<6, 11, 25, false>(h, state[(a + 4) % 8]);
    state[(a + 3) % 8] += h;
    Isa::add_majority(h, state[a % 8], state[(a + 1) % 8], state[(a + 2) % 8]);
    add_sigma<2, 13, 22, false>(h, state[a % 8]);
  }
}

// One vector's worth of messages from `first`. Lanes beyond `last` repeat it.
template <typename Isa, typename Job>
[[gnu::always_inline]] inline void hash_lanes(const Job& job, std::size_t first, std::size_t last) {
  using Words = typename Isa::Words;
  constexpr std::size_t per_row = words_in<Words> / 4;
  std::array<Words, 16> schedule;
#pragma GCC unroll 16
  for (std::size_t word = 0; word < 16; ++word) {
    schedule[word] = Words{};
    if (word / 4 >= job.padding.columns) continue;
    std::array<const void*, per_row> sources{};
#pragma GCC unroll 4
    for (std::size_t i = 0; i < per_row; ++i)
      sources[i] = job.source(std::min(first + word % 4 * per_row + i, last), word / 4);
    gather(schedule[word], sources);
    swap_bytes(schedule[word]);
    if (word % 4 == 3) transpose(&schedule[word - 3]);
  }
#pragma GCC unroll 16
  for (std::size_t word = 0; word < 16; ++word)
    schedule[word] = (schedule[word] & job.padding.keep[word]) | job.padding.add[word];

  std::array<Words, 8> state;
#pragma GCC unroll 8
  for (std::size_t word = 0; word < 8; ++word) state[word] = Words{} + sha256_start[word];
  compress<Isa>(state, schedule);

  std::array<Words, 4 * Job::digest_columns> rows;
#pragma GCC unroll 8
  for (std::size_t word = 0; word < rows.size(); ++word) {
    rows[word] = state[word] + sha256_start[word];
    swap_bytes(rows[word]);
    if (word % 4 == 3) transpose(&rows[word - 3]);
  }
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(rows.data());
  for (std::size_t i = 0; i < words_in<Words> && first + i <= last; ++i) {
    for (std::size_t column = 0; column < Job::digest_columns; ++column) {
      std::memcpy(job.target(first + i, column),
                  bytes + (column * words_in<Words> + i) * value_size, value_size);
    }
  }
}

struct Avx2 {
  using Words = Words8;

  [[gnu::target("avx2")]] static void add_choice(Words& sum, const Words& e, const Words& f,
                                                 const Words& g) {
    sum += g ^ (e & (f ^ g));
  }
  [[gnu::target("avx2")]] static void add_majority(Words& sum, const Words& a, const Words& b,
                                                   const Words& c) {
    sum += b ^ ((a ^ b) & (b ^ c));
  }
  template <typename Job>
  [[gnu::target("avx2"), gnu::flatten, gnu::noinline]] static void hash(const Job& job,
                                                                        std::size_t first,
                                                                        std::size_t last) {
    hash_lanes<Avx2>(job, first, last);
  }
};

struct Avx512 {
  using Words = Words16;

  template <int TruthTable>
  [[gnu::target("avx512bw")]] static void add_logic(Words& sum, const Words& x, const Words& y,
                                                    const Words& z) {
    sum += reinterpret_cast<Words>(
        _mm512_ternarylogic_epi32(reinterpret_cast<__m512i>(x), reinterpret_cast<__m512i>(y),
                                  reinterpret_cast<__m512i>(z), TruthTable));
  }
  static constexpr auto add_choice = add_logic<0xCA>;
  static constexpr auto add_majority = add_logic<0xE8>;

  template <typename Job>
  [[gnu::target("avx512bw"), gnu::flatten, gnu::noinline]] static void hash(const Job& job,
                                                                            std::size_t first,
                                                                            std::size_t last) {
    hash_lanes<Avx512>(job, first, last);
  }
};

template <typename Isa>
struct Wide {
  template <typename Job>
  static void run(const Job& job, std::size_t count) {
    for (std::size_t first = 0; first < count; first += words_in<typename Isa::Words>)
      Isa::hash(job, first, count - 1);
    wipe_spilled_vectors<2048>();
  }
};

}  // namespace

constexpr Kernel avx2_sha256 = sha256_kernel<Wide<Avx2>>();
constexpr Kernel avx512_sha256 = sha256_kernel<Wide<Avx512>>();

}  // namespace verip::crypto
#endif
