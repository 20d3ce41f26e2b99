// GoogleTest, and what nearly every test needs beside it.
#pragma once

#include <gtest/gtest.h>

#include <functional>

#include "base/format.hpp"
#include "base/metric.hpp"
#include "base/prefix.hpp"

namespace verip {

template <Printable T>
std::ostream& operator<<(std::ostream& stream, const T& value) {
  return stream << value.to_string();
}

Address ip(std::string_view text);
Prefix net(std::string_view text);

// The message of the Error that `action` throws, or "no error".
std::string error_of(const std::function<void()>& action);
testing::AssertionResult contains(std::string_view text, std::string_view part);

bool in_ci();
bool has_root();
// A file of the reference data. Empty if that is absent.
std::string data_path(std::string_view name);

// GoogleTest allows no hyphen in the name of a test.
inline std::string test_name(std::string name) {
  std::ranges::replace(name, '-', '_');
  return name;
}

}  // namespace verip

#define SKIP_UNLESS(condition, reason)                             \
  if (!(condition)) {                                              \
    if (verip::in_ci()) FAIL() << "CI may not skip: " << (reason); \
    GTEST_SKIP() << (reason);                                      \
  }
#define NEEDS_ROOT() SKIP_UNLESS(verip::has_root(), "network namespaces need root")
#define NEEDS_DATA() SKIP_UNLESS(!verip::data_path("").empty(), "the reference data is absent")
