# shellcheck shell=bash
# Check the layout, the includes, clang-tidy, shell and Python; arguments are folders, to tidy only those.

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
  clang-tidy --quiet --config-file="$build/../../.clang-tidy" "$unit" -- "${flags[@]}" \
    -Xclang -analyzer-config -Xclang mode=shallow 2>&1 || status=1
  rm "$unit"
  return "$status"
}
export -f tidy_unit

# list_units BUILD FOLDERS: one line for each unit, the largest first.
list_units() {
  jq -r --arg folders "$(IFS='|' && echo "${*:2}")" '
    map(select(.file | test($folders)))
    | group_by([(.file | if test("/examples/") then . else sub("/[^/]*$"; "") end), (.command | sub(" -o .*"; ""))])
    | sort_by(-length)[] | map(.file | @sh) | unique | join(" ")' "$1/compile_commands.json"
}

# What each folder of src may include, beside itself and the public headers.
check_includes() {
  local -A below=([parallel]='' [cli]='' [python]='')
  below[graph]='parallel/|tuning.hpp'
  below[linalg]=${below[graph]}
  below[matrix]="linalg/|graph/|${below[graph]}"
  below[moves]="matrix/|${below[matrix]}"
  below[objective]="moves/|${below[moves]}"
  # The methods see the interface of the objectives, and none of their folders.
  below[search]="objective/\w+\.hpp|${below[objective]}"
  below[io]="graph/|${below[graph]}"
  below[report]="io/|${below[io]}"
  below[run]="report/|io/|search/|objective/|${below[objective]}"
  below[api]="run/|${below[run]}"
  local folder name status=0
  for folder in "${root:?}"/src/*/; do
    name=$(basename "$folder")
    [[ -v below[$name] ]] ||
      { echo "lint: $folder has no place in the order of .ci/commands/lint.sh" >&2 && return 1; }
    if grep -rnP "#include \"(?!groundwire/|$name/${below[$name]:+|${below[$name]}})" "$folder"; then status=1; fi
  done
  if grep -nP '#include "(?!groundwire/|parallel/)' "$root/src/tuning.hpp"; then status=1; fi
  if grep -rnP '#include "(?!groundwire/)' "$root/include"; then status=1; fi
  if grep -rnE '#include <(petsc|slepc)/private/' "$root"/{bench,src,tests}; then status=1; fi
  ((status == 0)) || echo "lint: these includes point the wrong way; see docs/developers/architecture.md" >&2
  return "$status"
}

check_python() {
  local tools=$build/python-tools
  command -v ruff >/dev/null || conda_packages "$tools" ruff
  PATH=$PATH:$tools/bin
  ruff check --no-cache "$root"/{bench,cmake,src,tests}
  ruff format --no-cache --check "$root"/{bench,cmake,src,tests}
  mypy --cache-dir=/dev/null --config-file="$root/pyproject.toml" "$root/src/python/groundwire"
  mypy --cache-dir=/dev/null --config-file="$root/pyproject.toml" "$root"/cmake/spack/packages/*/*.py \
    "$root"/{bench,tests}/race/*.py
}

install "${build_packages[@]:?}" "${test_packages[@]:?}" clang-format clang-tidy jq mypy shellcheck
python_options=()
prepare_python
# This build is never made. It lists each source, and has none of g++'s precompiled headers.
listing=${build:?}/lint
build=$listing configure -DGROUNDWIRE_TESTS=ON -DGROUNDWIRE_BENCHMARKS=ON -DGROUNDWIRE_WERROR=ON \
  -DCMAKE_UNITY_BUILD=OFF -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON "${python_options[@]}"
check_includes
check_python
find "${root:?}"/{dev,.ci,bench,cmake,jobs,tests} -type f \
  \( -name '*.sh' -o -name '*.sbatch' -o -name dev -o -name on -o -name run \) -exec shellcheck {} +
cpp_files -name '*.[ch]pp' | xargs -d '\n' clang-format --dry-run --Werror
list_units "$listing" "$@" | xargs -L 1 -P "${cores:?}" bash -c 'tidy_unit "$@"' _ "$listing" |
  { grep -v 'warnings\? generated' || true; }
echo "lint: clean"
