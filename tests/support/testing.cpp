#include "support/testing.hpp"

#include <cstdlib>

#include "os/files.hpp"
#include "research/lab/namespace.hpp"

namespace verip {

Address ip(std::string_view text) { return Address::parse(text).value(); }
Prefix net(std::string_view text) { return Prefix::parse(text).value(); }

std::string error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

testing::AssertionResult contains(std::string_view text, std::string_view part) {
  if (text.find(part) != std::string_view::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "'" << part << "' is not in:\n" << text;
}

bool in_ci() {
  const char* value = std::getenv("CI");
  return value && std::string_view(value) == "true";
}

bool has_root() { return can_make_namespaces(); }

std::string data_path(std::string_view name) {
  const char* folder = std::getenv("VERIP_TEST_DATA");
  return folder && file_exists(folder) ? fmt::format("{}/{}", folder, name) : "";
}

}  // namespace verip
