# shellcheck shell=bash

# Configures and builds one of CMakePresets.json's presets. All output goes to standard error.
build_preset() {
  cmake --preset "$1" --log-level=WARNING >/dev/null
  cmake --build --preset "$1" --parallel "$(nproc)" >&2
}
