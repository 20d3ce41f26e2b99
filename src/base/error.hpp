#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace verip {

// An error that the user can mend: a bad file, flag or environment. Commands then exit with 2.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// An error that reads "file:line: cause". Line 0 stands for the file as a whole.
Error error_at(std::string_view file, std::size_t line, std::string_view cause);

// An error that reads "action: " and the description of errno.
Error errno_error(std::string_view action);

}  // namespace verip
