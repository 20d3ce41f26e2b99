# shellcheck shell=bash
# Copies of the checkout as it is now, with uncommitted changes and without what was built.

copy_sources_into() {
  mkdir -p "$1"
  tar --create --exclude=./build --exclude=./.cache --exclude=./.git --exclude-tag-all=CMakeCache.txt . |
    tar --extract --no-same-owner --directory "$1"
}

# Makes the copy a git repository with one commit.
snapshot_into() {
  copy_sources_into "$1"
  git -C "$1" init --quiet --initial-branch=main
  git -C "$1" add --all
  git -C "$1" -c user.name=test -c user.email=test@verip.example commit --quiet --message Snapshot
}
