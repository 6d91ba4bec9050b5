# shellcheck shell=bash
# Fuzz the parsers with sanitizers; arguments are the seconds for each (120), and which parsers.

fuzz=${build:?}/fuzz
seconds=${1:-120}
shift || true
(($#)) || set -- edges matrix mtx metis dimacs pajek gml graphml matpower g2o binary detect lists

install "${build_packages[@]:?}" clang libclang-rt-dev xz-utils
cmake -S "${root:?}/tests/fuzz" -B "$fuzz" --log-level=WARNING \
  -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ >&2
cmake --build "$fuzz" --parallel "${cores:?}" >&2

mkdir -p "$fuzz/seeds"
cp "$root"/tests/fuzz/seeds/* "$root"/tests/stored/*.{csv,gwb} "$fuzz/seeds"
gzip -c "$fuzz/seeds/table.csv" >"$fuzz/seeds/table.gz"
xz -0 -c "$fuzz/seeds/table.csv" >"$fuzz/seeds/table.xz"
tar -C "$fuzz/seeds" -b 1 -cf "$fuzz/seeds/archive.tar" table.csv arcs.gr
iconv -t UTF-16 "$fuzz/seeds/table.csv" >"$fuzz/seeds/wide.csv"

for parser in "$@"; do
  mkdir -p "$fuzz/corpus/$parser"
  # MPI and PETSc keep memory to the end, and their signal handlers would hide a crash.
  # liblzma reserves the dictionary that a file claims, up to 4 GiB, but touches only what it fills.
  if ! GROUNDWIRE_FUZZ=$parser ASAN_OPTIONS=detect_leaks=0 PETSC_OPTIONS=-no_signal_handler \
    OMPI_MCA_opal_signal='' OMPI_MCA_ess_singleton_isolated=1 \
    "$fuzz/groundwire_fuzz" -max_total_time="$seconds" -max_len=4096 -timeout=10 -malloc_limit_mb=4200 \
    -artifact_prefix="$fuzz/$parser-" "$fuzz/corpus/$parser" "$fuzz/seeds" 2>"$fuzz/$parser.log"; then
    tail -n 60 "$fuzz/$parser.log" >&2
    exit 1
  fi
  echo "$parser: $(tail -n 1 "$fuzz/$parser.log")"
done
