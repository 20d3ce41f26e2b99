#include "import/bird/filters.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip::importer {
namespace {

// Functions may be recursive, and each call is expanded in block.
constexpr std::size_t max_filter_depth = 24;
constexpr std::size_t max_filter_steps = 5'000;

class FilterTranslator {
 public:
  FilterTranslator(std::string name, const BirdSymbols& symbols, const BirdFilterUse& use,
                   Draft& draft)
      : name_(std::move(name)), symbols_(symbols), use_(use), draft_(draft) {}

  // The innermost statement that was being read.
  const Statement* reading() const { return reading_; }

  Policy where(Cursor& cursor) {
    Policy policy{{{disjunction(cursor, 0)}}};
    cursor.expect_end();
    return policy;
  }

  Policy body(const std::vector<Statement>& statements) {
    Scope scope;
    read_block(statements, {}, scope, 0);
    return scope.policy;
  }

 private:
  struct Scope {
    Policy policy;
    bool is_function = false;
  };

  // The state of one { } block while it is read. `guard` matches the routes that enter it.
  struct BlockState {
    Match guard;
    std::vector<std::pair<Match, Match>> open_ifs;  // The guard around each, and its condition.
    Effects pending;                                // Assignments that no rule holds yet.
  };

  void count_step(std::size_t depth) {
    if (depth > max_filter_depth || ++steps_ > max_filter_steps)
      throw Unsupported("this filter is too deep or too long");
  }

  Match both(const Match& a, const Match& b) { return draft_.policies.both(name_, a, b); }
  Match negation(const Match& match) { return draft_.policies.negation(name_, match); }

  Match disjunction(Cursor& cursor, std::size_t depth) {
    // BIRD gives && and || the same precedence, from left to right.
    Match match = term(cursor, depth);
    while (true) {
      if (cursor.consume("&&")) {
        match = both(match, term(cursor, depth));
      } else if (cursor.consume("||")) {
        match = draft_.policies.either(name_, match, term(cursor, depth));
      } else {
        return match;
      }
    }
  }

  Match term(Cursor& cursor, std::size_t depth) {
    count_step(depth);
    if (cursor.consume("!")) return negation(term(cursor, depth + 1));
    if (cursor.consume("true")) return {};
    if (cursor.consume("false")) return Match::nothing();
    if (cursor.consume("(")) {
      Match match = disjunction(cursor, depth + 1);
      cursor.expect(")");
      return match;
    }
    if (const auto function = symbols_.bodies.find(cursor.peek().text);
        function != symbols_.bodies.end()) {
      cursor.text("a function");
      if (!cursor.consume("( )"))
        throw Unsupported("a function with arguments is not carried over");
      return call(*function->second, function->first, depth);
    }
    const std::string& attribute = cursor.peek().text;
    if (attribute == "rip_metric" || attribute == "rip_tag") tested_.insert(attribute);
    const Comparison comparison = read_comparison(cursor, symbols_, use_);
    return comparison.is_negated ? negation(comparison.match) : comparison.match;
  }

  Match call(const Statement& function, const std::string& name, std::size_t depth) {
    const Statement* caller = reading_;
    Scope scope{.is_function = true};
    read_block(function.block, {}, scope, depth + 1);
    reading_ = caller;
    return Match::on("permitted_by", {draft_.policies.add(name, scope.policy)});
  }

  void read_block(const std::vector<Statement>& statements, const Match& guard, Scope& scope,
                  std::size_t depth) {
    BlockState block{guard};
    for (const Statement& statement : statements) {
      reading_ = &statement;
      count_step(depth);
      Cursor cursor(statement);
      if (!cursor.starts_with("if") && !cursor.starts_with("else") && !statement.has_block) {
        block.open_ifs.clear();
        read_simple(cursor, guard, block.pending, scope, depth);
        continue;
      }
      flush(guard, block.pending, scope);
      const Match inner = read_guard(cursor, block, depth);
      if (statement.has_block) {
        cursor.expect_end();
        read_block(statement.block, inner, scope, depth + 1);
      } else {
        read_simple(cursor, inner, block.pending, scope, depth);
        flush(inner, block.pending, scope);
      }
    }
    flush(guard, block.pending, scope);
  }

  Match read_guard(Cursor& cursor, BlockState& block, std::size_t depth) {
    Match guard = block.guard;
    if (cursor.consume("else")) {
      if (block.open_ifs.empty()) throw Unsupported("this else has no if");
      guard = both(block.open_ifs.back().first, negation(block.open_ifs.back().second));
      block.open_ifs.pop_back();
    } else {
      block.open_ifs.clear();
    }
    while (cursor.consume("if")) {
      const Match condition = disjunction(cursor, depth);
      cursor.expect("then");
      block.open_ifs.emplace_back(guard, condition);
      guard = both(guard, condition);
    }
    return guard;
  }

  // Emits the pending assignments as a rule. BIRD evaluates an `if` once, but each rule evaluates
  // its guard again, so no rule may change an attribute that a condition has tested.
  void flush(const Match& guard, Effects& pending, Scope& scope) {
    if (!pending.any()) return;
    if (((pending.set_metric || pending.add_metric) && tested_.contains("rip_metric")) ||
        (pending.set_tag && tested_.contains("rip_tag")))
      throw Unsupported("a policy cannot go on after changing what it has tested");
    scope.policy.rules.push_back({guard, Action::next_rule, std::exchange(pending, {})});
  }

  void read_simple(Cursor& cursor, const Match& guard, Effects& pending, Scope& scope,
                   std::size_t depth) {
    std::vector<Rule>& rules = scope.policy.rules;
    if (cursor.consume("print") || cursor.consume("printn")) {
      draft_.note(reading_->origin, "policies print nothing");
    } else if (scope.is_function) {
      cursor.expect("return");
      const Match value = disjunction(cursor, depth);
      cursor.expect_end();
      rules.push_back({both(guard, value)});
      rules.push_back({guard, Action::deny});
    } else if (cursor.consume("accept")) {
      rules.push_back({guard, Action::permit, std::exchange(pending, {})});
    } else if (cursor.consume("reject")) {
      pending = {};
      rules.push_back({guard, Action::deny});
    } else {
      read_assignment(cursor, pending);
    }
  }

  void read_assignment(Cursor& cursor, Effects& pending) {
    if (cursor.consume("rip_tag =")) {
      pending.set_tag = cursor.number(0, UINT16_MAX);
    } else if (cursor.consume("rip_metric = rip_metric +")) {
      pending.add_metric = Metric(pending.add_metric.value_or(0) + cursor.number(0, 255)).value();
    } else if (cursor.consume("rip_metric =")) {
      const std::int64_t metric = cursor.number(0, 255) - use_.cost;
      if (metric < 1) draft_.note(reading_->origin, "veripd cannot go so low; it uses its least");
      pending.set_metric = std::clamp<std::int64_t>(metric, 1, infinite_metric);
      pending.add_metric.reset();
    } else if (cursor.starts_with("preference =") || cursor.starts_with("krt_metric =") ||
               cursor.starts_with("krt_prefsrc =")) {
      draft_.note(reading_->origin, "a policy cannot set this; the rest of the filter is kept");
      return;
    } else {
      throw Unsupported("a policy has no such statement");
    }
    cursor.expect_end();
  }

  std::string name_;
  const BirdSymbols& symbols_;
  const BirdFilterUse& use_;
  Draft& draft_;
  const Statement* reading_ = nullptr;
  std::set<std::string> tested_;
  std::size_t steps_ = 0;
};

}  // namespace

std::optional<std::string> translate_bird_filter(const Statement& statement,
                                                 const BirdSymbols& symbols,
                                                 const BirdFilterUse& use, Draft& draft) {
  Cursor cursor(statement);
  std::string name = lower_case(cursor.text("import or export"));
  if (cursor.consume("all")) return std::nullopt;
  if (cursor.consume("none")) return draft.policies.deny_all();
  const bool is_filter = cursor.consume("filter");
  if (is_filter && !cursor.at_end()) name = cursor.text("a filter");

  FilterTranslator translator(name, symbols, use, draft);
  try {
    if (!is_filter) {
      cursor.expect("where");
      return draft.policies.add(name, translator.where(cursor));
    }
    if (statement.has_block) return draft.policies.add(name, translator.body(statement.block));
    const auto body = symbols.bodies.find(name);
    if (body == symbols.bodies.end()) throw Unsupported("this filter is not defined");
    return draft.policies.add(name, translator.body(body->second->block));
  } catch (const Unsupported& error) {
    const Statement* inner = translator.reading();
    if (inner != nullptr) draft.note(inner->origin, error.what());
    draft.note(statement.origin,
               fmt::format("{}; to be safe, every route is denied here",
                           inner != nullptr ? "its filter is not carried over" : error.what()));
    return draft.policies.deny_all();
  }
}

}  // namespace verip::importer
