// The tree that TOML and JSON files are read into and written from, which keeps each library's
// heavy header inside one source file. A user's file goes from bytes to TextFile to Value, and is
// then read through Field, which checks types and reports errors by line.
#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "document/text_file.hpp"

namespace verip {

class Value {
 public:
  using List = std::vector<Value>;
  using Member = std::pair<std::string, Value>;
  using Object = std::vector<Member>;  // In the order written.

  // The conversions are implicit so that a document can be written as a literal.
  Value();
  Value(bool value);
  Value(std::int64_t value);
  template <std::integral Integer>
  Value(Integer value) : Value(static_cast<std::int64_t>(value)) {}
  Value(double value);
  Value(std::string value);
  Value(std::string_view value);
  Value(const char* value);
  Value(List value);
  Value(Object value);
  Value(const std::vector<std::string>& texts);

  // Out of line: inlined, they would be compiled again for every literal.
  Value(const Value& other);
  Value(Value&& other) noexcept;
  Value& operator=(const Value& other);
  Value& operator=(Value&& other) noexcept;
  ~Value();

  static Value object(std::initializer_list<Member> members = {});

  bool is_null() const { return std::holds_alternative<std::monostate>(data_); }
  // T is one of the alternatives of `data_`. Null if the value is of another type.
  template <typename T>
  const T* get_if() const {
    return std::get_if<T>(&data_);
  }

  const Value* find(std::string_view key) const;
  // The member, or a null value.
  const Value& operator[](std::string_view key) const;
  // Adds the member or replaces it. A value that is no object becomes one.
  Value& set(std::string key, Value value);
  // A value that is no list becomes one.
  void push_back(Value value);

  // Unchecked accessors, for documents that verip wrote: empty or zero if the type is another.
  const List& items() const;
  const Object& members() const;
  double number() const;
  // A string as it is; a number or a boolean as it would be written.
  std::string text() const;

  // Where the value stood in its file, or 0.
  std::size_t line() const { return line_; }
  void set_line(std::size_t line) { line_ = line; }

 private:
  std::variant<std::monostate, bool, std::int64_t, double, std::string, List, Object> data_;
  std::size_t line_ = 0;
};

// These throw Error with the file, line and cause. TOML's dates become RFC 3339 strings.
Value parse_toml(const TextFile& file);
// `first_line` is for a text that is only a part of its file.
Value parse_json(const TextFile& file, std::size_t first_line = 1);

std::string to_toml(const Value& document);
// On one line.
std::string to_json(const Value& value);

}  // namespace verip
