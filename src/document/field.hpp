#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "base/metric.hpp"
#include "base/prefix.hpp"
#include "base/time.hpp"
#include "document/value.hpp"

namespace verip {

// A value in a user's document, read strictly: whatever does not fit throws an Error that names
// the file, the line, the key and the cause. The document and the file's name must outlive it.
class Field {
 public:
  Field(const Value& value, std::string_view file, std::string_view key = {})
      : value_(&value), file_(file), key_(key) {}

  [[noreturn]] void fail(std::string_view cause) const;
  const Value& value() const { return *value_; }
  // A field for `value`, with this one's file and key.
  Field with(const Value& value) const { return {value, file_, key_}; }
  std::string_view key() const { return key_; }
  bool is_table() const { return value_->get_if<Value::Object>() != nullptr; }

  // Tables. Keys match in any letter case. Call allow_only() first, so that a misspelt key is
  // reported as such and not as a missing one.
  void allow_only(const std::vector<std::string>& keys) const;
  std::optional<Field> find(std::string_view key) const;
  Field at(std::string_view key) const;
  std::vector<Field> members() const;
  // Requires `format`, and refuses a version above `newest`.
  void require_format(int newest) const;

  // A list's items. A single value counts as a list of one.
  std::vector<Field> items() const;
  // The items of a member, which may be absent.
  std::vector<Field> items(std::string_view key) const;

  std::string text() const;
  std::string name() const;  // Neither empty nor too long.
  bool boolean() const;
  std::int64_t integer(std::int64_t low, std::int64_t high) const;
  double number(double low, double high) const;
  Duration seconds(double low, double high) const;
  Metric metric() const;  // 1 to 15.
  Address address() const;
  Prefix prefix() const;  // Without host bits.
  WallTime wall_time() const;

  // The position in `names` of the text, in any letter case.
  std::size_t choice(const std::vector<std::string>& names) const;
  // For an enum whose values are in the order of `names`.
  template <typename Enum>
  Enum choice(const std::vector<std::string>& names) const {
    return static_cast<Enum>(choice(names));
  }

 private:
  const Value::Object& table() const;

  const Value* value_;
  std::string_view file_;
  std::string_view key_;
};

}  // namespace verip
