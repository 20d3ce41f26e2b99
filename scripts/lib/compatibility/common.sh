# shellcheck shell=bash
# What every part of scripts/test-compatibility starts with. It leaves the part in an empty folder,
# which is removed at the end. A part fails if any command in it does, or if it calls `fail`.
shopt -s inherit_errexit

declare -A programs=([old]=$VERIP_RELEASED/build/bin [new]=$VERIP_BUILD/bin)
# shellcheck disable=SC2034  # The parts read these.
checkout=$PWD fixtures=$VERIP_RELEASED/tests/fixtures
scratch=$(mktemp --directory)
cd "$scratch" || exit

finish() {
  local status=$?
  if [[ -e $scratch/failed ]]; then status=1; fi
  rm -rf "$scratch"
  exit "$status"
}
trap finish EXIT

# The released `verip`, and the one under test.
old() { timeout 1800 "${programs[old]}/verip" "$@"; }
new() { timeout 1800 "${programs[new]}/verip" "$@"; }

# Reports a failure and goes on, so that one run shows them all.
fail() {
  echo "FAILED: $*" >&2
  touch "$scratch/failed"
}

# expect_same WHAT OLD_FILE NEW_FILE. Lines of JSON are broken up, to show which field differs.
expect_same() {
  local difference one_field_a_line='s/, "/, \n"/g'
  if [[ ! -r $2 || ! -r $3 ]]; then fail "$1: a file is missing"; fi
  difference=$(diff <(sed "$one_field_a_line" "$2") <(sed "$one_field_a_line" "$3")) && return
  fail "$1"
  sed -n 1,10p <<<"$difference" | cut -c 1-200 >&2
}

# Each field of the JSON documents in a file, as "PATH TYPE". All items of a list share one path.
fields_of() {
  jq --raw-output 'paths as $path
    | ($path | map(if type == "number" then "[]" else "." + . end) | add)
      + " " + (getpath($path) | type)' "$1" | sort --unique
}

# expect_fields_kept WHAT OLD_FILE NEW_FILE. Fields may be added, and values may change.
expect_fields_kept() {
  local old_fields new_fields missing
  old_fields=$(fields_of "$2" | sed '/ null$/d')
  new_fields=$(fields_of "$3")
  if [[ -z $old_fields ]]; then fail "$1: the release printed no JSON"; fi
  missing=$(comm -23 <(echo "$old_fields") <(echo "$new_fields"))
  if [[ -n $missing ]]; then fail "$1 no longer has:"$'\n'"$missing"; fi
}

# The released command given and all below it, one on each line. The first is empty for `verip`.
# shellcheck disable=SC2120  # Only its own recursion passes arguments.
released_commands() {
  echo "$*"
  local name
  for name in $(old "$@" --help | subcommands_in_help); do released_commands "$@" "$name"; done
}

subcommands_in_help() { sed -n '/^Subcommands:/,/^$/s/^  \([a-z][a-z-]*\).*/\1/p'; }
