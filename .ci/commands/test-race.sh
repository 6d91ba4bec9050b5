# shellcheck shell=bash
# Test the race on tiny graphs: its SciPy program, and that a wrong answer is caught.

prepare_race
GROUNDWIRE_COMMAND=${groundwire_command:?} PYTHONPATH=${root:?}/bench/race OMP_NUM_THREADS=1 \
  "${python:?}" -B "$root/tests/race/race_test.py"
