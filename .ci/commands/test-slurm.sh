# shellcheck shell=bash
# Run the job scripts under a one-node Slurm on loopback; with --time-limit, also meet a real limit.

prepare_slurm host_tests
with_root "${root:?}/tests/slurm/slurm_test.sh" "${build:?}" "$@"
