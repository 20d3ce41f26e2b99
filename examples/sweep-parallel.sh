#!/usr/bin/env bash
# Runs a sweep in shards with GNU parallel, and merges them. Run it again to resume.
#
#   sweep-parallel.sh SCENARIO SHARDS FOLDER [OPTION FOR PARALLEL]...
#
# For several machines add, for example, --sshloginfile hosts --workdir . They need verip on their PATH,
# and must see SCENARIO and FOLDER under the same names.
set -euo pipefail
if [[ $# -lt 3 ]]; then
  echo "usage: $0 SCENARIO SHARDS FOLDER [OPTION FOR PARALLEL]..." >&2
  exit 2
fi
scenario=$1 shards=$2 folder=$3
mkdir -p -- "$folder"

# The names go in as arguments, which parallel quotes.
parallel "${@:4}" verip sweep '{1}' --jobs 1 --shard '{3}/{4}' --out '{2}/shard-{3}.jsonl' \
  ::: "$scenario" ::: "$folder" :::: <(seq "$shards") ::: "$shards" >&2
verip merge "$folder"/shard-*.jsonl --out "$folder/results.jsonl"
