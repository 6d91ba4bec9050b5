# shellcheck shell=bash
# Build a Debian package and a source archive in build/.

install dpkg-dev file
build_with_python
# The package is the same whether or not the benchmarks were switched on.
(cd "${build:?}" && cpack -D "CPACK_INSTALL_CMAKE_PROJECTS=$build;groundwire;Unspecified;/" >&2)
name=$("$build/groundwire" --version | sed -n '1s/ /-/p')
if [[ -e ${root:?}/.git ]]; then
  git -C "$root" ls-files -z
else
  find "$root" -path "$build" -prune -o -type f -printf '%P\0'
fi | tar -C "$root" --null --files-from=- --owner=0 --group=0 --transform="s|^|$name/|" -czf "$build/$name.tar.gz"
ls "$build"/groundwire*.deb "$build/$name.tar.gz"
