# shellcheck shell=bash
# How much memory and time a job asks for. docs/cluster.md has the measurements behind the rule.

memory_mib_per_rank() {
  local edges=$1 ranks=$2
  echo $((150 + 500 * edges / ranks / 1048576))
}

minutes_of_work() {
  local edges=$1 ranks=$2 k=$3
  echo $((1 + edges * (50 + 3 * k) / ranks / 600000000))
}

uncompressed_bytes() {
  case $1 in
    *.gz) gzip -dc -- "$1" | wc -c ;;
    *.xz) xz -dc -- "$1" | wc -c ;;
    *.bz2) bzip2 -dc -- "$1" | wc -c ;;
    *.zst) zstd -qdc -- "$1" | wc -c ;;
    *.zip) unzip -p "$1" | wc -c ;;
    *) wc -c <"$1" ;;
  esac
}

# Errs on the high side: in a large file an edge takes 10 bytes or more.
estimate_edges() {
  local graph=$1 bytes
  if [[ $graph =~ ^gen:road:([1-9][0-9]*) ]]; then
    echo $((BASH_REMATCH[1] * 5 / 4))
  elif [[ $graph =~ ^gen:social:([1-9][0-9]*) ]]; then
    echo $((BASH_REMATCH[1] * 11 / 4))
  elif [[ $graph =~ ^gen:sensors:([1-9][0-9]*) ]]; then
    echo $((BASH_REMATCH[1] * 6))
  elif [[ $graph =~ ^gen:grid([23])d:([1-9][0-9]*) ]]; then
    echo $((BASH_REMATCH[1] * BASH_REMATCH[2]))
  elif [[ -f $graph ]] && bytes=$(uncompressed_bytes "$graph"); then
    echo $((bytes / 10))
  else
    refuse "cannot tell the size of '$graph'; name the graph first, or give its edges with -e"
  fi
}
