# shellcheck shell=bash
# Repeat the paper's experiments; arguments are a folder of networks and perhaps the report's name.

if (($# < 1 || $# > 2)); then
  echo "usage: ./dev paper DIR [REPORT.html]" >&2
  exit 2
fi
install "${build_packages[@]:?}"
configure
compile --target groundwire_paper
launch "${build:?}/groundwire_paper" "$1" "${2:-$build/paper.html}"
