# shellcheck shell=bash
# Time two ranks on one host, and on two hosts over TCP; arguments are graphs, by default generated ones.

install iproute2 jq
build_command
(($#)) || set -- gen:road:1000000 gen:grid2d:490000 gen:social:1000000
with_root "${root:?}/tests/several_hosts/time_hosts.sh" "${build:?}" "$@"
