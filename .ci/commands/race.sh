# shellcheck shell=bash
# Race groundwire against SciPy and check both; arguments are graphs, by default generated ones.

prepare_race
"${python:?}" -B "${root:?}/bench/race/race.py" --command "${groundwire_command:?}" "$@"
