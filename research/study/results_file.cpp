#include "research/study/results_file.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "document/field.hpp"
#include "os/files.hpp"

namespace verip {
namespace {

constexpr std::size_t max_results_bytes = std::size_t{1} << 30;
constexpr std::int64_t max_stored_runs = 1'000'000;

std::string line_of(std::size_t index, const Run& run) {
  return to_json(Value::object(
             {{"run", index}, {"settings", run.settings}, {"results", run.results}})) +
         '\n';
}

SweepResults read_header(const Field& header) {
  header.require_format(sweep_results_format);
  SweepResults results{
      .fingerprint = header.at("sweep").text(),
      .total = static_cast<std::size_t>(header.at("runs").integer(1, max_stored_runs))};
  const std::int64_t count = header.at("shards").integer(1, max_stored_runs);
  results.shard = {static_cast<std::size_t>(header.at("shard").integer(1, count)),
                   static_cast<std::size_t>(count)};
  return results;
}

// `other` is an earlier run of the same file.
Run read_run(const Field& line, const Run* other) {
  for (const Field& result : line.at("results").members()) result.number(0, 1e300);
  const Field settings = line.at("settings");
  const auto key = [](const Value::Member& member) { return member.first; };
  if (!settings.is_table() ||
      (other &&
       !std::ranges::equal(settings.value().members(), other->settings.members(), {}, key, key)))
    settings.fail("they are not those of the other runs");
  return {settings.value(), line.at("results").value()};
}

SweepResults parse_results(const std::string& path, std::string_view bytes) {
  const TextFile file = decode_text(path, bytes);
  const std::vector<std::string_view> lines = split(file.text, '\n');
  std::optional<SweepResults> results;
  for (std::size_t number = 1; number <= lines.size(); ++number) {
    if (trim(lines[number - 1]).empty()) continue;
    Value line;
    try {
      line = parse_json({path, std::string(lines[number - 1])}, number);
    } catch (const OverLimit&) {
      throw;
    } catch (const Error&) {
      if (results && number == lines.size()) break;
      throw error_at(path, number, "this is not a line of a sweep's results");
    }
    const Field field(line, path);
    if (!results) {
      results = read_header(field);
      continue;
    }
    const auto index = static_cast<std::size_t>(
        field.at("run").integer(0, static_cast<std::int64_t>(results->total) - 1));
    if (!results->shard.has(index))
      field.fail(fmt::format("run {} belongs to another shard", index));
    const Run* other = results->runs.empty() ? nullptr : &results->runs.begin()->second;
    if (!results->runs.try_emplace(index, read_run(field, other)).second)
      field.fail(fmt::format("run {} is there twice", index));
  }
  if (!results) throw error_at(path, 0, "it is empty");
  return std::move(*results);
}

}  // namespace

std::string Shard::to_string() const { return fmt::format("{}/{}", number, count); }

std::vector<std::size_t> SweepResults::missing() const {
  std::vector<std::size_t> indices;
  for (std::size_t index = shard.number - 1; index < total; index += shard.count) {
    if (!runs.contains(index)) indices.push_back(index);
  }
  return indices;
}

std::vector<Run> SweepResults::in_order() const {
  std::vector<Run> ordered;
  ordered.reserve(runs.size());
  for (const auto& [index, run] : runs) ordered.push_back(run);
  return ordered;
}

std::string SweepResults::text() const {
  std::string lines = to_json(Value::object({{"format", sweep_results_format},
                                             {"sweep", fingerprint},
                                             {"runs", total},
                                             {"shard", shard.number},
                                             {"shards", shard.count}})) +
                      '\n';
  for (const auto& [index, run] : runs) lines += line_of(index, run);
  return lines;
}

SweepResults read_results(const std::string& path) {
  return parse_results(path, read_file(path, max_results_bytes));
}

SweepResults merge_results(const std::vector<std::string>& paths) {
  SweepResults whole;
  std::map<std::size_t, std::string> files;  // By shard.
  std::size_t count = 0;
  std::vector<std::string> problems;
  for (const std::string& path : paths) {
    SweepResults part = read_results(path);
    if (files.empty()) {
      whole = {part.fingerprint, part.total};
      count = part.shard.count;
    }
    if (part.fingerprint != whole.fingerprint || part.total != whole.total)
      throw error_at(path, 0, "it is of another sweep than " + in_quotes(paths[0]));
    if (part.shard.count != count)
      throw error_at(path, 0,
                     fmt::format("it is shard {}, but {} is one of {}", part.shard,
                                 in_quotes(paths[0]), count));
    if (const auto [first, is_new] = files.try_emplace(part.shard.number, path); !is_new) {
      problems.push_back(fmt::format("shard {} is repeated, in {} and {}", part.shard,
                                     in_quotes(first->second), in_quotes(path)));
    } else if (const std::size_t left = part.missing().size(); left > 0) {
      problems.push_back(fmt::format("shard {} in {} lacks {}; run it again to resume", part.shard,
                                     in_quotes(path), counted(left, "run")));
    }
    whole.runs.merge(part.runs);
  }
  std::vector<std::string> absent;
  for (std::size_t number = 1; number <= count; ++number) {
    if (!files.contains(number)) absent.push_back(Shard{number, count}.to_string());
  }
  if (!absent.empty())
    problems.push_back(fmt::format(
        fmt::runtime(absent.size() == 1 ? "shard {} is missing" : "shards {} are missing"),
        join_briefly(absent)));
  if (!problems.empty()) throw Error(join(problems, "; "));
  return whole;
}

ResultsWriter::ResultsWriter(std::string path, SweepResults expected)
    : path_(std::move(path)),
      file_(::open(path_.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0644),
            "cannot write " + in_quotes(path_)),
      results_(std::move(expected)) {
  if (::flock(file_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    throw error_at(path_, 0, "another sweep is writing to it");
  const std::string bytes = read_file(path_, max_results_bytes);
  if (bytes.empty()) {
    write_all(file_.get(), results_.text(), path_);
    return;
  }
  SweepResults found = parse_results(path_, bytes);
  if (found.fingerprint != results_.fingerprint || found.total != results_.total)
    throw error_at(path_, 0, "it holds the results of another sweep; choose another --out");
  if (found.shard != results_.shard)
    throw error_at(path_, 0, fmt::format("it holds shard {}, not {}", found.shard, results_.shard));
  results_ = std::move(found);
  // Rewrite a file with a cut-off line or in another encoding: appending would corrupt it.
  if (!bytes.ends_with('\n') || decode_text(path_, bytes).text != bytes) {
    finish();
    file_ = Descriptor(::open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC),
                       "cannot write " + in_quotes(path_));
    ::flock(file_.get(), LOCK_EX | LOCK_NB);
  }
}

void ResultsWriter::add(std::size_t index, Run run) {
  write_all(file_.get(), line_of(index, run), path_);
  results_.runs.emplace(index, std::move(run));
}

void ResultsWriter::finish() const { replace_file(path_, results_.text(), Access::everyone_reads); }

}  // namespace verip
