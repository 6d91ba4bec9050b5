# shellcheck shell=bash
# Submitting the scripts in $jobs, and watching the one job $job. Files lie in the present folder.

# prepare_site PROGRAM_FOLDER
prepare_site() {
  export GROUNDWIRE_SITE=$PWD/site.sh OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  export OMPI_MCA_odls_base_sigkill_timeout=0 OMPI_MCA_mtl=^ofi,psm,psm2
  # The jobs must set these themselves.
  export OMP_NUM_THREADS=2 OPENBLAS_NUM_THREADS=2

  # Each rank notes its process id, cores, threads, modules and host, and then becomes the real
  # program. The file more-JOB may hold further arguments.
  mkdir programs
  ln -s "$1/groundwire_scaling" programs/
  cat >programs/groundwire <<END
#!/bin/sh
echo "\$\$ \$(taskset -pc \$\$ | sed 's/.* //') \$OPENBLAS_NUM_THREADS \$MODULES \$(uname -n)" >>"ranks-\$SLURM_JOB_ID"
exec "$1/groundwire" "\$@" \$(cat "more-\$SLURM_JOB_ID" 2>/dev/null)
END
  chmod +x programs/groundwire
}

# The arguments are further lines. Like a real site's, the modules bring the settings of MPI.
set_site() {
  printf '%s\n' "partition=test program_folder='$PWD/programs' dataset_table='$PWD/table.tsv'" \
    "load_modules() { export MODULES=loaded $(env | grep ^OMPI_ | xargs); }" "$@" >site.sh
}

submit() { job=$("${jobs:?}/submit.sh" --parsable "$@"); }
job_has() { scontrol show job "$job" | grep -Eq "$1"; }
ends_as() { within "${2:-60}" queue_is_empty && job_has "JobState=$1"; }
holds() { jq -e "$2" "$1"; }

# release_requeued_job LOST_NODE: spares the job its wait of two minutes. Its old steps must be gone
# from all other nodes, and the second over.
release_requeued_job() {
  within 60 job_has JobState=PENDING
  within 60 steps_have_ended "$job" "$1"
  sleep 2
  scontrol update "JobId=$job" StartTime=now
}
