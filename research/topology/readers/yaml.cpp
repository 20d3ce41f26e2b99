#include "research/topology/readers/yaml.hpp"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <map>
#include <sstream>

namespace verip {
namespace {

// yaml-cpp reads slowly, and holds up to 300 bytes for each byte of a bracketed list.
constexpr std::size_t max_yaml_bytes = std::size_t{2} << 20;

bool opens_too_many(std::string_view text) {
  std::size_t run = 0;
  for (const char c : text) {
    if (c == '[' || c == '{') ++run;
    if (c == ']' || c == '}') run = 0;
    if (run > max_nesting) return true;
  }
  return false;
}

// Builds the tree straight from the parser's events, so that the limits are checked as it grows.
class YamlBuilder final : public YAML::EventHandler {
 public:
  explicit YamlBuilder(const std::string& file) : file_(file) {}

  Value finish() { return std::move(root_); }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add({}, mark.line + 1, anchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& text) override {
    add(text, mark.line + 1, anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchored_.find(anchor);
    if (found == anchored_.end())
      throw error_at(file_, mark.line + 1, "an alias stands within its own anchor");
    count_copy(found->second, open_.size(), mark.line + 1);
    add(found->second, mark.line + 1, YAML::NullAnchor);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(mark, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(mark, anchor);
  }
  void OnSequenceEnd() override { close(std::move(open_.back().items)); }
  void OnMapEnd() override {
    Value::Object members;
    Value::List& items = open_.back().items;
    for (std::size_t key = 0; key + 1 < items.size(); key += 2) {
      items[key + 1].set_line(items[key].line());
      members.emplace_back(items[key].text(), std::move(items[key + 1]));
    }
    close(std::move(members));
  }

 private:
  struct Container {
    std::size_t line = 0;
    YAML::anchor_t anchor = YAML::NullAnchor;
    Value::List items;  // A map's keys and values alternate.
  };

  // Nested aliases can expand exponentially, so every copy counts in full against the limits.
  void count_copy(const Value& value, std::size_t depth, std::size_t line) {
    if (depth > max_nesting) throw OverLimit::nesting(file_, line);
    count(value.text().size() / sizeof(Value) + 1, line);
    for (const Value& item : value.items()) count_copy(item, depth + 1, line);
    for (const auto& [key, member] : value.members()) {
      count(key.size() / sizeof(Value), line);
      count_copy(member, depth + 1, line);
    }
  }

  void count(std::size_t values, std::size_t line) {
    values_ += values;
    if (values_ > max_values) throw OverLimit::values(file_, line);
  }

  void add(Value value, std::size_t line, YAML::anchor_t anchor) {
    count(1, line);
    value.set_line(line);
    if (anchor != YAML::NullAnchor) {
      count_copy(value, open_.size(), line);
      anchored_[anchor] = value;
    }
    (open_.empty() ? root_ : open_.back().items.emplace_back()) = std::move(value);
  }

  void open(const YAML::Mark& mark, YAML::anchor_t anchor) {
    if (open_.size() == max_nesting) throw OverLimit::nesting(file_, mark.line + 1);
    open_.push_back({static_cast<std::size_t>(mark.line + 1), anchor});
  }

  void close(Value value) {
    const Container closed = std::move(open_.back());
    open_.pop_back();
    add(std::move(value), closed.line, closed.anchor);
  }

  const std::string& file_;
  std::vector<Container> open_;
  std::map<YAML::anchor_t, Value> anchored_;
  Value root_;
  std::size_t values_ = 0;
};

}  // namespace

Value parse_yaml(const TextFile& file) {
  if (file.text.size() > max_yaml_bytes) throw OverLimit::size(file.name, max_yaml_bytes);
  std::istringstream text(file.text);
  YamlBuilder builder(file.name);
  try {
    YAML::Parser(text).HandleNextDocument(builder);
  } catch (const YAML::Exception& error) {
    // yaml-cpp looks ahead through a run of opening brackets, and may fail before any event.
    if (opens_too_many(file.text)) throw OverLimit::nesting(file.name, error.mark.line + 1);
    const std::size_t tab = file.text.find("\n\t");
    if (tab != std::string::npos)
      throw error_at(file.name, file.line_at(tab + 1), "YAML is indented with spaces, not tabs");
    throw error_at(file.name, error.mark.line + 1, error.msg);
  }
  return builder.finish();
}

}  // namespace verip
