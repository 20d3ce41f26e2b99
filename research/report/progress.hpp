#pragma once

#include <string>

#include "base/time.hpp"

namespace verip {

// A bar on standard error, if that is a terminal and the job takes a while. It erases itself.
class Progress {
 public:
  explicit Progress(std::string label);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void show(double share);

 private:
  std::string label_;
  Time next_drawing_;
  bool drawn_ = false;
};

}  // namespace verip
