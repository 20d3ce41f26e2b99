# shellcheck shell=bash disable=SC2034  # The lists are read by the scripts that source this file.
# The Debian packages that each job needs, and the functions that fetch them. Only libraries and tools
# are installed. A package that would start a service is unpacked below build/ instead.

# What veripd and verip need, and what verip-research needs besides. packaging/debian/control lists
# the same packages.
ROUTER_LIBRARIES=(
  libssl-dev libsodium-dev libmnl-dev libcap-dev libpcap-dev
  libtomlplusplus-dev libcli11-dev libfmt-dev nlohmann-json3-dev
)
RESEARCH_LIBRARIES=(libpugixml-dev libyaml-cpp-dev libgraphviz-dev libjs-chart.js)
TEST_LIBRARIES=(libgtest-dev libgmock-dev libbenchmark-dev)

BUILD_PACKAGES=(
  g++ cmake ninja-build pkgconf ccache mold iproute2
  "${ROUTER_LIBRARIES[@]}" "${RESEARCH_LIBRARIES[@]}"
)
PACKAGING_PACKAGES=(build-essential debhelper)
TEST_PACKAGES=(
  "${TEST_LIBRARIES[@]}" tshark chromium strace libfaketime
  "${PACKAGING_PACKAGES[@]}" lintian man-db zsh git
)
FUZZ_PACKAGES=(clang-19 libclang-rt-19-dev llvm-19 "${TEST_LIBRARIES[@]}")
LINT_PACKAGES=(clang-format-19 clang-tidy-19 shellcheck eslint jq git)

as_root() {
  if [[ $EUID -eq 0 ]]; then "$@"; else sudo "$@"; fi
}

is_installed() {
  [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

is_debian() { command -v dpkg-query >/dev/null; }

install_missing() {
  if ! is_debian; then
    echo "This is not a Debian system. Install the equivalents of these yourself: $*" >&2
    return 0
  fi
  local package missing=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  [[ ${#missing[@]} -eq 0 ]] && return 0
  # Chromium needs a session bus, and apt's default choice of one brings systemd and a system bus.
  if [[ " ${missing[*]} " == *" chromium "* ]] && ! is_installed dbus-user-session; then
    missing=(dbus-x11 "${missing[@]}")
  fi

  if [[ $EUID -ne 0 ]] && ! command -v sudo >/dev/null; then
    echo "These packages are missing, and without root or sudo they cannot be installed:" >&2
    echo "  apt-get install ${missing[*]}" >&2
    return 1
  fi
  echo "Installing Debian packages: ${missing[*]}" >&2
  as_root apt-get update --quiet=2 >&2
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install --yes --quiet=2 \
    --no-install-recommends -o Dpkg::Use-Pty=0 "${missing[@]}" >/dev/null
}

# unpack_packages FOLDER PACKAGE...
# Puts the packages' files below FOLDER, once, and installs only the libraries that they depend on.
# None of the packages' own scripts runs, so the system gains no user and no service.
unpack_packages() {
  local folder=$1 packages=("${@:2}") archive libraries
  if [[ ! -d $folder ]]; then
    echo "Unpacking, not installing: ${packages[*]}" >&2
    rm -rf "$folder.partial"
    mkdir -p "$folder.partial"
    # The download fails if apt's lists are missing or out of date.
    local download=(env --chdir "$folder.partial" apt-get download --quiet=2
      -o "APT::Sandbox::User=$(id --user --name)" "${packages[@]}")
    "${download[@]}" 2>/dev/null || { as_root apt-get update --quiet=2 >&2 && "${download[@]}"; }
    for archive in "$folder.partial"/*.deb; do dpkg-deb --extract "$archive" "$folder.partial"; done
    mv "$folder.partial" "$folder"
  fi
  mapfile -t libraries < <(
    for archive in "$folder"/*.deb; do dpkg-deb --field "$archive" Depends; done |
      tr , '\n' | awk '$1 ~ /^lib/ { print $1 }' | sort --unique
  )
  install_missing "${libraries[@]}"
}

# Makes FRR and BIRD, the peers of the tests and benchmarks, runnable from build/bin. The lab looks
# there for a program that is not installed.
unpack_peers() {
  if ! is_debian; then
    echo "This is not a Debian system. Install FRR and BIRD 2 yourself." >&2
    return 0
  fi
  local folder=$PWD/build/unpacked/peers program
  unpack_packages "$folder" frr bird2
  local frr_libraries=("$folder"/usr/lib/*/frr)
  mkdir -p build/bin
  for program in "$folder"/usr/lib/frr/{zebra,ripd,ripngd,bfdd,ospfd,ospf6d,staticd} \
    "$folder"/usr/{bin/vtysh,sbin/{bird,birdc}}; do
    printf '#!/bin/bash\nLD_LIBRARY_PATH=%q exec %q "$@"\n' "${frr_libraries[0]}" "$program" |
      install --mode=755 /dev/stdin "build/bin/${program##*/}"
  done
}
