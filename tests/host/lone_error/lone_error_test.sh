#!/usr/bin/env bash
# One rank of three fails inside the eigensolver, while hypre or MUMPS hold their objects. The job
# must end with that rank's error, said once.
# usage: lone_error_test.sh LAUNCHER FAULT_LIBRARY RANK:FAULT PROGRAM [ARGUMENTS]
set -euo pipefail
launcher=$1 library=$2 rank=${3%:*} fault=${3#*:}
shift 3
code=0
output=$(timeout 100 "$launcher" -n 3 env LD_PRELOAD="$library" FAILING_RANK="$rank" FAULT="$fault" \
  ASAN_OPTIONS="${ASAN_OPTIONS:-}:verify_asan_link_order=0" "$@" 2>&1) || code=$?
echo "$output"
echo "exit code $code"
((code == 1))
[[ $(grep -c "^groundwire: error: " <<<"$output") == 1 ]]
grep -Eq "^groundwire: error: (on rank $rank, )?memory ran out" <<<"$output"
[[ $output != *"PETSC ERROR"* && $output != *"terminate called"* ]]
