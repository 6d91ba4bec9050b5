#!/usr/bin/env bash
# usage: jobs/download.sh [NAME ...]
#
# Downloads the datasets of jobs/datasets.tsv into the site's data folder; or the named ones, which
# may also be those of jobs/comparisons.tsv. Run it again to resume. A file gets its name only once
# its nodes and edges have been counted.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$0")/common.sh"

readonly cannot_resume=33 # One of curl's exit codes.

fetch() {
  local address=$1 part=$2 status=0
  local curl=(curl --fail --location --silent --show-error --connect-timeout 30
    --speed-limit 100 --speed-time 60 --output "$part")
  if [[ -s $part ]]; then say "resuming after $(wc -c <"$part") bytes"; fi
  "${curl[@]}" --continue-at - "$address" || status=$?
  if ((status == cannot_resume)); then
    say "the server cannot resume, so starting again"
    "${curl[@]}" "$address"
  else
    return "$status"
  fi
}

# Network Repository's archives hold the graph, as NAME.mtx or NAME.edges, and a readme.
unpack() {
  local address=$1 part=$2 target=$3 member
  if [[ $address == *.zip ]]; then
    member=$(unzip -Z1 "$part" | grep -m 1 -E '\.(mtx|edges)$') && unzip -p "$part" "$member" >"$target"
  else
    mv "$part" "$target"
  fi
}

has_counts() {
  local file=$1 nodes=$2 edges=$3 info found
  info=$("$program_folder/groundwire" info "$file" --unweighted --undirected --json --quiet </dev/null) || return 1
  found=$(tr -d ' \n' <<<"$info" |
    sed -E 's/.*"nodes":([0-9]+),"edges":([0-9]+).*/\1 nodes and \2 edges/')
  [[ $found != "$nodes nodes and $edges edges" ]] || return 0
  say "$file has $found, but the table says $nodes and $edges"
  return 1
}

download() {
  local name=$1 file=$2 nodes=$3 edges=$4 address=$5
  local part=$data_folder/$file.part unchecked=$data_folder/unchecked-$file
  if [[ -f $data_folder/$file ]]; then
    has_counts "$data_folder/$file" "$nodes" "$edges" || return 1
  else
    say "$name: downloading $address"
    fetch "$address" "$part" || return 1
    if ! unpack "$address" "$part" "$unchecked"; then
      say "$address is no archive with a .mtx or .edges file"
      rm -f "$part" "$unchecked"
      return 1
    fi
    rm -f "$part"
    has_counts "$unchecked" "$nodes" "$edges" || return 1
    mv "$unchecked" "$data_folder/$file" || return 1
  fi
  say "$name: $nodes nodes and $edges edges, as expected"
}

if [[ ${1:-} == -* ]]; then print_usage && exit; fi
[[ -x $program_folder/groundwire ]] || refuse "$program_folder/groundwire is missing; build it first"
further_tables=("$jobs/comparisons.tsv")
rows=$(dataset_rows "$@")
mkdir -p "$data_folder"
failed=()
while IFS=$'\t' read -r name file nodes edges address _; do
  download "$name" "$file" "$nodes" "$edges" "$address" || failed+=("$name")
done <<<"$rows"
if ((${#failed[@]})); then
  say "failed: ${failed[*]}. Run this again to resume, or mend the rows in $dataset_table or ${further_tables[*]}"
  exit 3
fi
