#!/usr/bin/env bash
# usage: launch_test.sh COMMAND LAUNCHER
# How the command starts at sites whose MPI is set up unlike this machine's.
set -euo pipefail
# shellcheck source=tests/jobs/checks.sh
source "$(dirname "$0")/../jobs/checks.sh"
groundwire=$1
launcher=$2
cd "$TMPDIR"

for option in --version --help; do
  OMPI_MCA_pml=absent check "$option where MPI cannot start" exits_with 0 "$groundwire" "$option"
  SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0 check "$option in a task of srun" exits_with 0 "$groundwire" "$option"
done
check "--version under a launcher" exits_with 0 "$launcher" -n 3 "$groundwire" --version
check "is printed once" test "$(grep -c '^groundwire ' log)" = 1

# As Mellanox ships Open MPI: all messages go through UCX, and ob1 could reach no other rank.
if [[ $("$launcher" --version) == *'Open'*' 4.'* && $(ompi_info) == *'pml: ucx'* ]]; then
  printf '%s\n' 'pml = ucx' 'btl = self' 'pml_ucx_tls = any' 'pml_ucx_devices = any' >site.conf
  export OMPI_MCA_mca_base_param_files=$PWD/site.conf UCX_TLS=self,sm
  unset OMPI_MCA_pml OMPI_MCA_btl
  check "a site that has only UCX" exits_with 0 "$launcher" -n 2 "$groundwire" info gen:road:100
  check "also without a launcher" exits_with 0 "$groundwire" info gen:road:100
fi
conclude
