# shellcheck shell=bash
# Check the layout, clang-tidy and shellcheck; arguments are folders, to tidy only those.

# Most of clang-tidy's time goes on the system's headers. So it reads all sources of one folder and
# target as one file, whose name makes the static analyser look into what it includes.
tidy_unit() {
  local build=$1 first=$2 unit
  shift
  unit=$(mktemp --suffix=.cpp "$build/UnifiedSource-XXXXXX")
  printf '#include "%s"  // NOLINT(bugprone-suspicious-include)\n' "$@" >"$unit"
  local flags=() status=0
  mapfile -t flags < <(jq -r --arg file "$first" \
    'first(.[] | select(.file == $file)).command | sub("^\\S+ +"; "") | sub(" -o .*"; "")' \
    "$build/compile_commands.json" | xargs -n 1)
  clang-tidy --quiet --config-file="$build/../.clang-tidy" "$unit" -- "${flags[@]}" \
    -Xclang -analyzer-config -Xclang mode=shallow 2>&1 || status=1
  rm "$unit"
  return "$status"
}
export -f tidy_unit

# One line for each unit, the largest first.
list_units() {
  jq -r --arg folders "$(IFS='|' && echo "$*")" '
    map(select(.file | test($folders)))
    | group_by([(.file | sub("/[^/]*$"; "")), (.command | sub(" -o .*"; ""))])
    | sort_by(-length)[] | map(.file | @sh) | join(" ")' "${build:?}/compile_commands.json"
}

configure_everything clang-format clang-tidy jq shellcheck
find "${root:?}"/{dev,.ci,bench,cmake,jobs,tests} -type f \
  \( -name '*.sh' -o -name '*.sbatch' -o -name dev -o -name run \) -exec shellcheck {} +
cpp_files -name '*.[ch]pp' | xargs -d '\n' clang-format --dry-run --Werror
list_units "$@" | xargs -L 1 -P "$(getconf _NPROCESSORS_ONLN)" bash -c 'tidy_unit "$@"' _ "$build" |
  { grep -v 'warnings\? generated' || true; }
echo "lint: clean"
