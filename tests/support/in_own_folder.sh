#!/usr/bin/env bash
# Runs a command with a temporary folder of its own. Launchers that share one remove each other's
# session files.
set -euo pipefail
TMPDIR=$(mktemp -d)
export TMPDIR
trap 'rm -rf --one-file-system "$TMPDIR"' EXIT
"$@"
