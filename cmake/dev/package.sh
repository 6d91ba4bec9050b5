# shellcheck shell=bash
# Build a Debian package and a source archive in build/.

install "${build_packages[@]:?}" dpkg-dev file git
configure
compile --target groundwire_command groundwire_manual
(cd "${build:?}" && cpack >&2)
name=$("$build/groundwire" --version | sed -n '1s/ /-/p')
git -C "${root:?}" archive --prefix="$name/" --output="$build/$name.tar.gz" HEAD
ls "$build"/groundwire*.deb "$build/$name.tar.gz"
