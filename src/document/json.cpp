#include <nlohmann/json.hpp>

#include "document/value.hpp"

namespace verip {
namespace {

using Json = nlohmann::json;

// Feeds the parser and counts the lines consumed, since the parser's events carry no position.
class LineCountingIterator {
 public:
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  LineCountingIterator(const char* position, std::size_t* line)
      : position_(position), line_(line) {}

  reference operator*() const { return *position_; }
  LineCountingIterator& operator++() {
    if (*position_++ == '\n') ++*line_;
    return *this;
  }
  bool operator==(const LineCountingIterator& other) const { return position_ == other.position_; }

 private:
  const char* position_;
  std::size_t* line_;
};

// Builds the tree straight from the parser's events, so that depth is checked as it grows.
class TreeBuilder final : public Json::json_sax_t {
 public:
  TreeBuilder(const TextFile& file, std::size_t first_line)
      : file_(file), first_line_(first_line), line_(first_line) {}

  Value parse() {
    const char* text = file_.text.data();
    Json::sax_parse(LineCountingIterator(text, &line_),
                    LineCountingIterator(text + file_.text.size(), &line_), this);
    return std::move(root_);
  }

  bool null() override { return add({}); }
  bool boolean(bool value) override { return add(value); }
  bool number_integer(number_integer_t value) override { return add(value); }
  bool number_unsigned(number_unsigned_t value) override {
    return value <= INT64_MAX ? add(value) : add(std::to_string(value));
  }
  bool number_float(number_float_t value, const string_t& /*text*/) override { return add(value); }
  bool string(string_t& value) override { return add(value); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool key(string_t& name) override {
    open_.back().key = name;
    return true;
  }
  bool start_object(std::size_t /*size*/) override { return open(true); }
  bool start_array(std::size_t /*size*/) override { return open(false); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const Json::exception& error) override {
    // The library's text starts with its own error code and position.
    const std::string_view text = error.what();
    const std::size_t colon = text.find(": ");
    const std::string_view cause = colon == std::string_view::npos ? text : text.substr(colon + 2);
    throw error_at(file_.name, first_line_ - 1 + file_.line_at(position > 0 ? position - 1 : 0),
                   cause.substr(0, 200));
  }

 private:
  struct Container {
    bool is_object = false;
    std::size_t line = 0;
    Value::Object members;
    Value::List items;
    std::string key;
  };

  bool add(Value value) {
    if (++values_ > max_values) throw OverLimit::values(file_.name, line_);
    if (value.line() == 0) value.set_line(line_);
    if (open_.empty()) {
      root_ = std::move(value);
    } else if (Container& top = open_.back(); top.is_object) {
      top.members.emplace_back(top.key, std::move(value));
    } else {
      top.items.push_back(std::move(value));
    }
    return true;
  }

  bool open(bool is_object) {
    if (open_.size() == max_nesting) throw OverLimit::nesting(file_.name, line_);
    open_.push_back({.is_object = is_object, .line = line_});
    return true;
  }

  bool close() {
    Container top = std::move(open_.back());
    open_.pop_back();
    Value value = top.is_object ? Value(std::move(top.members)) : Value(std::move(top.items));
    value.set_line(top.line);
    return add(std::move(value));
  }

  const TextFile& file_;
  std::vector<Container> open_;
  Value root_;
  std::size_t values_ = 0;
  std::size_t first_line_;
  std::size_t line_;
};

void write_string(std::string& out, const std::string& text) {
  const auto plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  if (std::ranges::all_of(text, plain)) {
    out.append(1, '"').append(text).append(1, '"');
  } else {
    out += Json(text).dump(-1, ' ', true, Json::error_handler_t::replace);
  }
}

void write(std::string& out, const Value& value) {
  std::string_view separator;
  if (const auto* object = value.get_if<Value::Object>()) {
    out += '{';
    for (const auto& [key, member] : *object) {
      out += std::exchange(separator, ", ");
      write_string(out, key);
      out += ": ";
      write(out, member);
    }
    out += '}';
  } else if (const auto* list = value.get_if<Value::List>()) {
    out += '[';
    for (const Value& item : *list) {
      out += std::exchange(separator, ", ");
      write(out, item);
    }
    out += ']';
  } else if (const auto* text = value.get_if<std::string>()) {
    write_string(out, *text);
  } else if (const auto* real = value.get_if<double>()) {
    out += Json(*real).dump();
  } else {
    out += value.is_null() ? "null" : value.text();
  }
}

}  // namespace

Value parse_json(const TextFile& file, std::size_t first_line) {
  return TreeBuilder(file, first_line).parse();
}

std::string to_json(const Value& value) {
  std::string out;
  write(out, value);
  return out;
}

}  // namespace verip
