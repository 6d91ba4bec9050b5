# shellcheck shell=bash
# Run the job scripts under a one-node Slurm on loopback; with --time-limit, also meet a real limit.

configure_everything slurmctld slurmd slurm-client munge libpmix-dev iproute2 jq
compile --target groundwire_programs groundwire_scaling host_tests
as_root=()
if ((EUID != 0)); then as_root=(sudo); fi
"${as_root[@]}" "${root:?}/tests/slurm/slurm_test.sh" "${build:?}" "$@"
