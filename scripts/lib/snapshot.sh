# shellcheck shell=bash

# Makes a git repository, in the folder given, of the checkout's files as they are now.
snapshot_into() {
  mkdir -p "$1"
  tar --create --exclude=./build --exclude=./.git . | tar --extract --no-same-owner --directory "$1"
  git -C "$1" init --quiet --initial-branch=main
  git -C "$1" add --all
  git -C "$1" -c user.name=test -c user.email=test@verip.example commit --quiet --message Snapshot
}
