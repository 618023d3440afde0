#!/bin/sh
# One element of a stage's array. Slurm sends USR1 when the time is nearly up.
set -u
late=
trap 'late=yes; kill -TERM "${worker:-}" 2>/dev/null' USR1
. ./find-panelfit.sh

status=1
if [ -z "$late" ]; then
  "$PANELFIT" cluster task . "$1" "$SLURM_ARRAY_TASK_ID" &
  worker=$!
  wait "$worker"
  status=$?
  # The signal cuts a wait short, and the worker has yet to save.
  if [ -n "$late" ]; then
    wait "$worker"
    status=$?
  fi
fi
if [ -n "$late" ] && [ "$status" -ne 0 ]; then
  echo "The time is nearly up. This task has saved, and goes back in the queue."
  scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
fi
exit "$status"
