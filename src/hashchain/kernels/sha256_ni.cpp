// SHA-256 on the SHA extensions. One hash leaves the unit idle half the time, so two interleave.
#ifdef __x86_64__
#include "hashchain/kernels/sha256_jobs.hpp"
#include "hashchain/kernels/vectors.hpp"

namespace verip::crypto {
namespace {

Words4 four_words(const void* source) {
  Words4 words;
  std::memcpy(&words, source, sizeof words);
  return words;
}

__m128i as_m128(Words4 words) { return reinterpret_cast<__m128i>(words); }
Words4 as_words(__m128i bits) { return reinterpret_cast<Words4>(bits); }

class ShaNiHash {
 public:
  template <typename Job>
  [[gnu::target("sha,sse4.1")]] void load(const Job& job, std::size_t i) {
#pragma GCC unroll 4
    for (std::size_t column = 0; column < 4; ++column) {
      Words4 words{};
      if (column < job.padding.columns) words = four_words(job.source(i, column));
      swap_bytes(words);
      schedule_[column] = (words & four_words(&job.padding.keep[4 * column])) |
                          four_words(&job.padding.add[4 * column]);
    }
  }

  [[gnu::target("sha,sse4.1")]] void four_rounds(std::size_t group) {
    Words4& words = schedule_[group % 4];
    if (group >= 4) {
      const __m128i newest = as_m128(schedule_[(group + 3) % 4]);
      const Words4 partial =
          as_words(_mm_sha256msg1_epu32(as_m128(words), as_m128(schedule_[(group + 1) % 4]))) +
          as_words(_mm_alignr_epi8(newest, as_m128(schedule_[(group + 2) % 4]), 4));
      words = as_words(_mm_sha256msg2_epu32(as_m128(partial), newest));
    }
    const __m128i sum = as_m128(words + four_words(&sha256_round_constants[4 * group]));
    hgdc_ = _mm_sha256rnds2_epu32(hgdc_, feba_, sum);
    feba_ = _mm_sha256rnds2_epu32(feba_, hgdc_, _mm_shuffle_epi32(sum, 0x0E));
  }

  template <typename Job>
  [[gnu::target("sha,sse4.1")]] void store(const Job& job, std::size_t i) const {
    const Words4 feba = as_words(feba_) + start_feba;
    const Words4 hgdc = as_words(hgdc_) + start_hgdc;
#pragma GCC unroll 2
    for (std::size_t column = 0; column < Job::digest_columns; ++column) {
      Words4 words = column == 0 ? __builtin_shufflevector(feba, hgdc, 3, 2, 7, 6)
                                 : __builtin_shufflevector(feba, hgdc, 1, 0, 5, 4);
      swap_bytes(words);
      std::memcpy(job.target(i, column), &words, sizeof words);
    }
  }

 private:
  // The instructions want the working variables a to h in this order.
  static constexpr Words4 start_feba{sha256_start[5], sha256_start[4], sha256_start[1],
                                     sha256_start[0]};
  static constexpr Words4 start_hgdc{sha256_start[7], sha256_start[6], sha256_start[3],
                                     sha256_start[2]};

  __m128i feba_ = as_m128(start_feba);
  __m128i hgdc_ = as_m128(start_hgdc);
  std::array<Words4, 4> schedule_{};
};

struct ShaNi {
  template <std::size_t Ways, typename Job>
  [[gnu::target("sha,sse4.1")]] static void interleaved(const Job& job, std::size_t first) {
    std::array<ShaNiHash, Ways> hashes;
#pragma GCC unroll 2
    for (std::size_t way = 0; way < Ways; ++way) hashes[way].load(job, first + way);
#pragma GCC unroll 16
    for (std::size_t group = 0; group < 16; ++group) {
#pragma GCC unroll 2
      for (std::size_t way = 0; way < Ways; ++way) hashes[way].four_rounds(group);
    }
#pragma GCC unroll 2
    for (std::size_t way = 0; way < Ways; ++way) hashes[way].store(job, first + way);
  }

  template <typename Job>
  [[gnu::target("sha,sse4.1"), gnu::flatten, gnu::noinline]] static void hash(Job job,
                                                                              std::size_t count) {
    for (std::size_t first = 0; first + 2 <= count; first += 2) interleaved<2>(job, first);
    if (count % 2 == 1) interleaved<1>(job, count - 1);
  }

  template <typename Job>
  static void run(const Job& job, std::size_t count) {
    hash(job, count);
    if (count > 1) wipe_spilled_vectors<512>();
  }
};

}  // namespace

constexpr Kernel sha_ni_sha256 = sha256_kernel<ShaNi>();

}  // namespace verip::crypto
#endif
