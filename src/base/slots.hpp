#pragma once

#include <cassert>
#include <memory>
#include <vector>

#include "base/ids.hpp"

namespace verip {

// Objects at stable addresses, found by a small id in constant time. Ids are reused after erase().
// T has a member `id`, which insert() sets.
template <typename Id, typename T>
class Slots {
 public:
  T& insert(T value) {
    if (free_.empty()) {
      free_.push_back(id_at<Id>(slots_.size()));
      slots_.emplace_back();
    }
    value.id = free_.back();
    free_.pop_back();
    auto& slot = slots_[raw(value.id)];
    slot = std::make_unique<T>(std::move(value));
    live_.push_back(slot.get());
    return *slot;
  }

  void erase(Id id) {
    assert(find(id));
    std::erase(live_, slots_[raw(id)].get());
    slots_[raw(id)].reset();
    free_.push_back(id);
  }

  T* find(Id id) const { return raw(id) < slots_.size() ? slots_[raw(id)].get() : nullptr; }
  T& operator[](Id id) const { return *slots_[raw(id)]; }
  // In order of insertion. Copy it before a loop that inserts or erases.
  const std::vector<T*>& all() const { return live_; }
  std::size_t size() const { return live_.size(); }

 private:
  std::vector<std::unique_ptr<T>> slots_;
  std::vector<T*> live_;
  std::vector<Id> free_;
};

}  // namespace verip
