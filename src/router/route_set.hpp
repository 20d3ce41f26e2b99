#pragma once

#include <bit>
#include <cassert>

#include "router/route_table.hpp"

namespace verip {

// A set of routes at one bit each. However often they change, it cannot outgrow the table.
class RouteSet {
 public:
  bool empty() const { return count_ == 0; }

  void insert(RouteId id) {
    const std::size_t word = raw(id) / 64;
    if (word >= words_.size()) words_.resize(word + 1);
    if (!contains(id)) ++count_;
    words_[word] |= std::uint64_t{1} << raw(id) % 64;
  }

  bool contains(RouteId id) const {
    return raw(id) / 64 < words_.size() && (words_[raw(id) / 64] >> raw(id) % 64 & 1) != 0;
  }

  // Returns whether it was there.
  bool erase(RouteId id) {
    if (!contains(id)) return false;
    words_[raw(id) / 64] &= ~(std::uint64_t{1} << raw(id) % 64);
    --count_;
    return true;
  }

  void insert_all(const RouteSet& other) {
    if (other.words_.size() > words_.size()) words_.resize(other.words_.size());
    for (std::size_t word = 0; word < other.words_.size(); ++word) {
      const std::uint64_t added = other.words_[word] & ~words_[word];
      if (added == 0) continue;
      count_ += std::popcount(added);
      words_[word] |= added;
    }
  }

  // Removes and returns one route, round robin, so that flapping routes cannot starve the others.
  RouteId take() {
    assert(!empty());
    while (words_[cursor_] == 0) cursor_ = (cursor_ + 1) % words_.size();
    const auto id = id_at<RouteId>(64 * cursor_ + std::countr_zero(words_[cursor_]));
    words_[cursor_] &= words_[cursor_] - 1;
    if (--count_ == 0) cursor_ = 0;
    return id;
  }

  void clear() {
    words_.clear();
    count_ = 0;
    cursor_ = 0;
  }

 private:
  std::vector<std::uint64_t> words_;
  std::size_t count_ = 0;
  std::size_t cursor_ = 0;
};

}  // namespace verip
