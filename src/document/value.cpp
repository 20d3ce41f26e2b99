#include "document/value.hpp"

#include "base/format.hpp"

namespace verip {

Value::Value() = default;
Value::Value(bool value) : data_(value) {}
Value::Value(std::int64_t value) : data_(value) {}
Value::Value(double value) : data_(value) {}
Value::Value(std::string value) : data_(std::move(value)) {}
Value::Value(std::string_view value) : data_(std::string(value)) {}
Value::Value(const char* value) : data_(std::string(value)) {}
Value::Value(List value) : data_(std::move(value)) {}
Value::Value(Object value) : data_(std::move(value)) {}
Value::Value(const std::vector<std::string>& texts) : data_(List(texts.begin(), texts.end())) {}

Value::Value(const Value& other) = default;
Value::Value(Value&& other) noexcept = default;
Value& Value::operator=(const Value& other) = default;
Value& Value::operator=(Value&& other) noexcept = default;
Value::~Value() = default;

Value Value::object(std::initializer_list<Member> members) { return Object(members); }

const Value* Value::find(std::string_view key) const {
  for (const auto& [name, value] : members()) {
    if (name == key) return &value;
  }
  return nullptr;
}

const Value& Value::operator[](std::string_view key) const {
  static const Value null;
  const Value* member = find(key);
  return member ? *member : null;
}

Value& Value::set(std::string key, Value value) {
  if (!get_if<Object>()) data_.emplace<Object>();
  auto& object = std::get<Object>(data_);
  for (auto& [name, existing] : object) {
    if (name == key) return existing = std::move(value);
  }
  return object.emplace_back(std::move(key), std::move(value)).second;
}

void Value::push_back(Value value) {
  if (!get_if<List>()) data_.emplace<List>();
  std::get<List>(data_).push_back(std::move(value));
}

const Value::List& Value::items() const {
  static const List none;
  const auto* list = get_if<List>();
  return list ? *list : none;
}

const Value::Object& Value::members() const {
  static const Object none;
  const auto* object = get_if<Object>();
  return object ? *object : none;
}

double Value::number() const {
  if (const auto* integer = get_if<std::int64_t>()) return static_cast<double>(*integer);
  const auto* real = get_if<double>();
  return real ? *real : 0;
}

std::string Value::text() const {
  if (const auto* string = get_if<std::string>()) return *string;
  if (const auto* integer = get_if<std::int64_t>()) return std::to_string(*integer);
  if (const auto* real = get_if<double>()) return fmt::format("{}", *real);
  if (const auto* boolean = get_if<bool>()) return *boolean ? "true" : "false";
  return {};
}

}  // namespace verip
