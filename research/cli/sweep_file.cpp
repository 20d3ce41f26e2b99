#include "research/cli/sweep_file.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "defence/registry.hpp"
#include "document/field.hpp"
#include "os/files.hpp"
#include "research/cli/scenario_options.hpp"

namespace verip {
namespace {

// One setting, and the values that it takes.
struct Axis {
  std::string key;  // A flag without its dashes, or DEFENCE.KEY.
  Option option;
  std::vector<Value> values;
  bool is_varied = false;
};

std::string key_of(const Option& option) {
  return option.name.starts_with("--") ? option.name.substr(2) : lower_case(option.name);
}

void check_value(const Field& field, const Option& option) {
  if (option.value.empty() && option.name.starts_with("--")) {
    field.boolean();
    return;
  }
  const bool is_list = field.value().get_if<Value::List>() != nullptr;
  if (is_list && option.count != Option::Count::repeated)
    field.fail("expected one value; to try several, move it to [vary]");
  for (const Field& item : field.items()) {
    if (item.is_table() || item.value().get_if<Value::List>())
      field.fail("expected text or a number");
  }
}

std::vector<Value> range_of(const Field& field) {
  field.allow_only({"from", "to", "step"});
  const std::int64_t from = field.at("from").integer(0, INT32_MAX);
  const std::int64_t to = field.at("to").integer(from, INT32_MAX);
  const auto given_step = field.find("step");
  const std::int64_t step = given_step ? given_step->integer(1, INT32_MAX) : 1;
  if (std::cmp_greater_equal((to - from) / step, max_study_runs))
    field.fail(fmt::format("over the limit of {} runs", max_study_runs));
  std::vector<Value> values;
  for (std::int64_t value = from; value <= to; value += step) values.emplace_back(value);
  return values;
}

Axis read_axis(std::string key, const Option& option, const Field& field, bool is_varied) {
  Axis axis{std::move(key), option, {}, is_varied};
  if (is_varied && field.is_table()) {
    axis.values = range_of(field);
    return axis;
  }
  for (const Field& item : is_varied ? field.items() : std::vector{field}) {
    check_value(item, option);
    axis.values.push_back(item.value());
  }
  if (axis.values.empty()) field.fail("expected at least one value");
  return axis;
}

void read_axes(const Field& table, bool are_varied, std::vector<Axis>& axes) {
  const std::vector<Option> options = simulation_options();
  std::vector<std::string> keys = defence_names();
  std::ranges::transform(options, std::back_inserter(keys), key_of);
  table.allow_only(keys);
  const auto add = [&](const std::string& key, const Option& option, const Field& field) {
    if (std::ranges::count(axes, key, &Axis::key) != 0) field.fail("it is given twice");
    axes.push_back(read_axis(key, option, field, are_varied));
  };
  for (const Field& field : table.members()) {
    const std::string key = lower_case(field.key());
    if (const auto option = std::ranges::find(options, key, key_of); option != options.end()) {
      add(key, *option, field);
      continue;
    }
    for (const Field& setting : field.members())
      add(key + '.' + lower_case(setting.key()), {"--set", "VALUE"}, setting);
  }
}

void apply_value(const Axis& axis, const Value& value, Arguments& flags) {
  const Option& option = axis.option;
  if (option.value.empty() && option.name.starts_with("--") && value.text() == "false") return;
  const std::string lead = axis.key.find('.') == std::string::npos ? "" : axis.key + '=';
  std::vector<std::string> texts = flags.all(option.name);
  for (const Value& item : value.get_if<Value::List>() ? value.items() : Value::List{value})
    texts.push_back(lead + item.text());
  if (!texts.empty()) flags.add(option.name, texts);
}

// The last setting changes fastest.
PlannedRun run_at(const std::vector<Axis>& axes, std::size_t size, const std::string& path,
                  std::size_t index) {
  PlannedRun run{Value::object()};
  for (const Axis& axis : axes) {
    size /= axis.values.size();
    const Value& value = axis.values[index / size % axis.values.size()];
    if (axis.is_varied) run.settings.set(axis.key, value);
    apply_value(axis, value, run.flags);
  }
  if (const std::string beside = path_beside(path, run.flags.text("TOPOLOGY")); file_exists(beside))
    run.flags.add("TOPOLOGY", {beside});
  if (lower_case(run.flags.text("--attack")) == "none") remove_attack_flags(run.flags);
  keep_settings_in_use(run.flags);
  return run;
}

}  // namespace

Study read_sweep_file(const std::string& path) {
  const Value document = parse_toml(read_text_file(path));
  const Field root(document, path);
  root.allow_only({"format", "scenario", "vary"});
  root.require_format(scenario_format);
  std::vector<Axis> axes;
  if (const auto table = root.find("scenario")) read_axes(*table, false, axes);
  if (const auto table = root.find("vary")) read_axes(*table, true, axes);
  if (std::ranges::count(axes, "topology", &Axis::key) == 0)
    root.fail("'topology' is missing from [scenario] and [vary]");
  std::size_t size = 1;
  for (const Axis& axis : axes) {
    size *= axis.values.size();
    if (size > max_study_runs) root.fail(fmt::format("over the limit of {} runs", max_study_runs));
  }
  try {
    return {size, [=](std::size_t index) { return run_at(axes, size, path, index); }};
  } catch (const Error& error) {
    throw error_at(path, 0, error.what());
  }
}

}  // namespace verip
