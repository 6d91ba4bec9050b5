#!/usr/bin/env bash
# Runs the commands that a page shows, and looks for each line of output that it quotes.
# usage: commands_test.sh BUILD PAGE [FILES THAT IT NEEDS]
set -euo pipefail
build=$1 page=$2
here=$(cd "$(dirname "$0")" && pwd)
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
ln -s "$build" build
ln -s "$here/../../docs" docs
(($# == 2)) || cp "${@:3}" .

blocks() { awk -v kind="$1" '/^```/ { inside = $0 == "```" kind; next } inside' "$page"; }
blocks sh | grep -v '^\./dev \|^cmake ' >commands.sh
grep -q mpirun commands.sh
PATH=$build:$PATH bash -eu -o pipefail commands.sh >output
blocks text >quoted
grep -q . quoted
awk -f "$here/find_quotes.awk" output quoted
