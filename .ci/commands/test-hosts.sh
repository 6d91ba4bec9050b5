# shellcheck shell=bash
# Run the command, Python and the job scripts on four hosts that are namespaces; arguments name tests.

prepare_slurm
with_root "${root:?}/tests/several_hosts/hosts_test.sh" "${build:?}" "$@"
