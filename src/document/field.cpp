#include "document/field.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip {

void Field::fail(std::string_view cause) const {
  if (key_.empty()) throw error_at(file_, value_->line(), cause);
  throw error_at(file_, value_->line(), fmt::format("{}: {}", printable(key_), cause));
}

const Value::Object& Field::table() const {
  if (!is_table()) fail("expected a table");
  return value_->members();
}

void Field::allow_only(const std::vector<std::string>& keys) const {
  std::vector<std::string> seen;
  for (const auto& [key, member] : table()) {
    const std::string name = lower_case(key);
    const Field unnamed(member, file_);
    if (std::ranges::count(keys, name) == 0) unnamed.fail(unknown_name("key", key, keys));
    if (std::ranges::count(seen, name) != 0)
      unnamed.fail(fmt::format("{} is given twice", in_quotes(name)));
    seen.push_back(name);
  }
}

std::optional<Field> Field::find(std::string_view key) const {
  for (const auto& [name, member] : table()) {
    if (name.size() == key.size() && lower_case(name) == key) return Field(member, file_, name);
  }
  return std::nullopt;
}

Field Field::at(std::string_view key) const {
  if (const auto member = find(key)) return *member;
  fail(fmt::format("the key {} is missing", in_quotes(key)));
}

std::vector<Field> Field::members() const {
  std::vector<Field> fields;
  for (const auto& [name, member] : table()) fields.emplace_back(member, file_, name);
  return fields;
}

void Field::require_format(int newest) const {
  const auto format = find("format");
  if (!format) {
    // It may be there, misspelt.
    for (const Field& member : members()) {
      const std::string message = unknown_name("key", member.key(), {"format"});
      if (message.ends_with('?')) Field(member.value(), file_).fail(message);
    }
    throw error_at(
        file_, 1,
        fmt::format("the key 'format' is missing; start the file with format = {}", newest));
  }
  const std::int64_t version = format->integer(1, INT32_MAX);
  if (version > newest) {
    format->fail(
        fmt::format("version {} needs a newer verip; this one reads up to {}", version, newest));
  }
}

std::vector<Field> Field::items() const {
  if (!value_->get_if<Value::List>()) return {*this};
  std::vector<Field> fields;
  for (const Value& item : value_->items()) fields.emplace_back(item, file_, key_);
  return fields;
}

std::vector<Field> Field::items(std::string_view key) const {
  const auto member = find(key);
  return member ? member->items() : std::vector<Field>();
}

std::string Field::text() const {
  if (!value_->get_if<std::string>()) fail("expected text in quotes");
  return value_->text();
}

std::string Field::name() const {
  std::string name = text();
  if (name.empty()) fail("it is empty");
  require_short_name(name, file_, value_->line());
  return name;
}

bool Field::boolean() const {
  const auto* value = value_->get_if<bool>();
  if (!value) fail("expected true or false");
  return *value;
}

std::int64_t Field::integer(std::int64_t low, std::int64_t high) const {
  const auto* value = value_->get_if<std::int64_t>();
  if (!value) fail(fmt::format("expected a whole number from {} to {}", low, high));
  if (*value < low || *value > high) fail(fmt::format("{} is outside {} to {}", *value, low, high));
  return *value;
}

double Field::number(double low, double high) const {
  if (!value_->get_if<std::int64_t>() && !value_->get_if<double>()) {
    fail(fmt::format("expected a number from {} to {}", low, high));
  }
  const double value = value_->number();
  if (!(value >= low && value <= high))
    fail(fmt::format("{} is outside {} to {}", value, low, high));
  return value;
}

Duration Field::seconds(double low, double high) const { return from_seconds(number(low, high)); }

Metric Field::metric() const { return Metric(integer(1, 15)); }

Address Field::address() const {
  const auto parsed = Address::parse(trim(text()));
  if (!parsed) fail(fmt::format("{} is not an IP address", in_quotes(text())));
  return *parsed;
}

Prefix Field::prefix() const {
  const std::string written(trim(text()));
  const auto parsed = Prefix::parse(written);
  if (!parsed) fail(fmt::format("{} is not a prefix such as 10.1.0.0/24", in_quotes(written)));
  if (Address::parse(split(written, '/')[0]) != parsed->address()) {
    fail(fmt::format("{} has host bits set; did you mean '{}'?", in_quotes(written), *parsed));
  }
  return *parsed;
}

WallTime Field::wall_time() const {
  const auto parsed = parse_wall_time(value_->text());
  if (!parsed) fail("expected a date and time such as 2027-01-31T12:00:00Z");
  return *parsed;
}

std::size_t Field::choice(const std::vector<std::string>& names) const {
  const auto found = std::ranges::find(names, lower_case(text()));
  if (found == names.end()) fail(unknown_name("value", text(), names));
  return found - names.begin();
}

}  // namespace verip
