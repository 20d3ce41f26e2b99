#!/usr/bin/env bash
#SBATCH --job-name=verip-sweep
#SBATCH --cpus-per-task=1
#
# One shard of a sweep for each task of a Slurm array, which must count from 1. The nodes need verip on
# their PATH, and a shared FOLDER. To resume, submit it again.
#
#   sbatch --wait --array=1-16 sweep-slurm.sh SCENARIO FOLDER
#   verip merge FOLDER/shard-*.jsonl --out results.jsonl
set -euo pipefail
scenario=$1 folder=$2
mkdir -p -- "$folder"
exec verip sweep "$scenario" --jobs "${SLURM_CPUS_PER_TASK:-1}" \
  --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_MAX" --out "$folder/shard-$SLURM_ARRAY_TASK_ID.jsonl"
