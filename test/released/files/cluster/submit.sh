#!/bin/sh
# Submits the tasks that are not yet done. Any arguments go to sbatch.
set -eu
cd -- "$(dirname -- "$0")"
. ./find-panelfit.sh

for job in $(cat submitted.txt 2>/dev/null); do
  if [ -n "$(squeue --noheader --jobs="$job" 2>/dev/null)" ]; then
    echo "Job $job of this folder is still in Slurm's queue. Wait for it, or cancel it." >&2
    exit 2
  fi
done
: >submitted.txt
mkdir -p results logs

# Slurm reads the whole path of a log as a pattern, in which a backslash cannot be written.
logs=$(pwd | sed 's/%/%%/g')/logs
case $logs in *\\*) echo "Slurm cannot use a folder with a backslash in its path." >&2 && exit 2 ;; esac

previous=
submit() {
  stage=$1 tasks=$2 minutes=$3
  shift 3
  missing=$(
    for task in $(seq "$tasks"); do
      [ -e "results/$stage-$task.done" ] || echo $(((task - 1) % 1000 + 1))
    done | sort -nu | paste -sd, -
  )
  [ -n "$missing" ] || return 0
  job=$(sbatch --parsable --array="$missing" --time="$minutes" --ntasks=1 \
    '--job-name=panelfit-8-An-outbreak-in-two-towns' '--cpus-per-task=1' '--mem=1001M' \
    --requeue --signal=B:USR1@120 --output="$logs/$stage-%a.log" --open-mode=append \
    ${previous:+--dependency=afterok:$previous --kill-on-invalid-dep=yes} "$@" task.sh "$stage")
  previous=${job%%;*}
  echo "$previous" >>submitted.txt
  echo "Stage $stage is job $previous."
}

submit 1 2 11 "$@"
submit 2 2 11 "$@"
submit 3 2 11 "$@"
submit 4 2 11 "$@"
submit 5 1 11 "$@"
[ -n "$previous" ] || echo "Every task is done."
