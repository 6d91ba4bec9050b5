# shellcheck shell=bash
# Run a scaling study: [--slurm] strong|weak RANKS,... GRAPH [ARGUMENTS].

configure_everything
compile --target groundwire_scaling
if [[ ${1:-} == --slurm ]]; then
  "${root:?}/jobs/submit.sh" "${@:2}"
else
  (($#)) || set -- strong 1,2 gen:road:1000000
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 "${root:?}/jobs/study.sh" "$@"
fi
