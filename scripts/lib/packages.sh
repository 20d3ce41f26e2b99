# shellcheck shell=bash
# The Debian packages that each job needs, and the function that installs the missing ones.

# shellcheck disable=SC2034  # The lists are read by the scripts that source this file.
BUILD_PACKAGES=(
  g++ cmake ninja-build pkg-config ccache mold
  libssl-dev libsodium-dev libmnl-dev libcap-dev libpcap-dev
  libtomlplusplus-dev libcli11-dev libfmt-dev
  nlohmann-json3-dev libpugixml-dev libyaml-cpp-dev libgraphviz-dev libjs-chart.js iproute2
)
PACKAGING_PACKAGES=(debhelper dpkg-dev)
# shellcheck disable=SC2034
TEST_PACKAGES=(
  libgtest-dev libgmock-dev libbenchmark-dev frr bird2 tshark chromium strace libfaketime
  "${PACKAGING_PACKAGES[@]}" lintian man-db zsh git
)
# shellcheck disable=SC2034
PORTABILITY_PACKAGES=(libgtest-dev g++-aarch64-linux-gnu qemu-user)
# shellcheck disable=SC2034
FUZZ_PACKAGES=(clang-19 libclang-rt-19-dev llvm-19 libgtest-dev libgmock-dev libbenchmark-dev)
# shellcheck disable=SC2034
LINT_PACKAGES=(clang-format-19 clang-tidy-19 shellcheck eslint jq git)

as_root() {
  if [[ $EUID -eq 0 ]]; then "$@"; else sudo "$@"; fi
}

is_installed() {
  [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

# FRR's and BIRD's packages start a routing daemon and enable it at boot. Debian's policy-rc.d
# forbids the start; the units of packages that were absent before are disabled afterwards.
install_without_services() (
  local policy=/usr/sbin/policy-rc.d saved=/usr/sbin/policy-rc.d.before-verip
  # shellcheck disable=SC2317  # Called through the trap.
  restore_policy() {
    as_root rm -f "$policy"
    if [[ -e $saved || -L $saved ]]; then as_root mv "$saved" "$policy"; fi
  }
  if [[ -e $policy || -L $policy ]]; then as_root mv --no-clobber "$policy" "$saved"; fi
  trap restore_policy EXIT
  printf '#!/bin/sh\nexit 101\n' | as_root tee "$policy" >/dev/null
  as_root chmod 755 "$policy"

  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install --yes --quiet=2 --no-install-recommends -o Dpkg::Use-Pty=0 "$@" >/dev/null

  local package
  for package in "$@"; do
    case $package in
      frr) disable_service frr ;;
      bird2) disable_service bird ;;
      parallel) disable_service sysstat ;;
      slurm-wlm) for service in munge slurmctld slurmd; do disable_service "$service"; done ;;
    esac
  done
)

disable_service() {
  if command -v systemctl >/dev/null; then as_root systemctl --quiet disable "$1.service" || true; fi
  if [[ -e /etc/init.d/$1 ]]; then as_root update-rc.d "$1" disable || true; fi
}

install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not a Debian system. Install the equivalents of these yourself: $*" >&2
    return 0
  fi
  local package missing=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  [[ ${#missing[@]} -eq 0 ]] && return 0

  if [[ $EUID -ne 0 ]] && ! command -v sudo >/dev/null; then
    echo "These packages are missing, and without root or sudo they cannot be installed:" >&2
    echo "  apt-get install ${missing[*]}" >&2
    return 1
  fi
  echo "Installing Debian packages: ${missing[*]}" >&2
  as_root apt-get update --quiet=2 >&2
  install_without_services "${missing[@]}"
}
