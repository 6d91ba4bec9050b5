# shellcheck shell=bash
# Install to a fresh prefix, move it, and build and run the examples there as a project of their own.

install man-db tcl environment-modules
build_with_python
make_scratch
cmake --install "${build:?}" --prefix "${scratch:?}/first" >/dev/null
prefix=$scratch/moved
mv "$scratch/first" "$prefix"
cd "$scratch" || exit

cp -r "$prefix/share/doc/groundwire/docs/examples" .
cmake -S examples -B examples/build -DCMAKE_PREFIX_PATH="$prefix" --log-level=WARNING >&2
cmake --build examples/build --parallel 2 >&2
launch examples/build/from_file "$(main_network)" | tail -n 7
for example in from_edges long_running petsc_host; do launch "examples/build/$example"; done
RANKS=4 launch examples/build/two_halves

echo "pkg-config, the module file, the man page and completion"
sed "s|/opt/groundwire|$prefix|" "$prefix/share/groundwire/groundwire.module" >groundwire
eval "$(modulecmd bash load "$scratch/groundwire")"
read -ra flags < <(pkg-config --cflags --libs groundwire)
mpicxx -std=c++20 examples/from_file.cpp "${flags[@]}" -o from_file
[[ $(launch ./from_file gen:road:1000) == *"λ after"* ]]
[[ $(command -v groundwire) == "$prefix/bin/groundwire" ]]
[[ $(launch groundwire solve gen:road:1000 --random-grounded 5 -k 5 --quiet) == *"λ after"* ]]
[[ $(man -w groundwire) == "$prefix"/* && $(manpath -q) == *"/usr/share/man"* ]]
[[ $(man --warnings -l "$prefix/share/man/man1/groundwire.1" 2>man.log) == *--certify* && ! -s man.log ]]
# shellcheck source=/dev/null
source "$prefix/share/bash-completion/completions/groundwire"
COMP_WORDS=(groundwire solve roads.gr --method gre)
COMP_CWORD=4
_groundwire
[[ ${COMPREPLY[*]} == greedy ]]
if [[ -d $prefix/lib/python3 ]]; then
  echo "the Python package"
  /usr/bin/python3 "${root:?}/tests/python/installed.py" "$prefix"
fi
# The job scripts find the installed command.
# shellcheck source=/dev/null
found=$(source "$prefix/share/groundwire/jobs/common.sh" && realpath "${program_folder:?}")
[[ $found == "$prefix/bin" ]]
echo "test-install: passed"
