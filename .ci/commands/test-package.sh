# shellcheck shell=bash
# Run the main job from a fresh clone, and from the package in a fresh Debian root, there with Python too; needs root.

if ((EUID != 0)); then
  echo "dev: debootstrap and chroot need root; run: sudo ./dev test-package" >&2
  exit 1
fi
install debootstrap git
make_scratch
job=(solve "$(main_network)" --random-grounded 5 -k 50 --quiet)
git clone --quiet "file://${root:?}" "${scratch:?}/clone"
"$scratch/clone/dev" run "${job[@]}" | tail -n 7
"$scratch/clone/dev" package

system=$scratch/system
# shellcheck disable=SC2016  # apt fills these in.
read -r release mirror < <(apt-get indextargets --format '$(CODENAME) $(REPO_URI)' 'Label: Debian')
debootstrap --variant=minbase "$release" "$system" "$mirror" >&2
cp -r /etc/hosts /etc/resolv.conf "$system/etc"
cp "$scratch"/clone/build/groundwire*.deb "$system/groundwire.deb"
cp "$root/tests/python/installed.py" "$system"
[[ ! -f ${job[1]} ]] || cp --parents "${job[1]}" "$system"
unset TMPDIR # The fresh root does not have that folder.
# The mounts vanish with their namespace.
# shellcheck disable=SC2016
unshare --mount bash -euc '
  mount -t proc proc "$0/proc" && mount -t sysfs sys "$0/sys" && mount -t tmpfs shm "$0/dev/shm"
  DEBIAN_FRONTEND=noninteractive chroot "$0" apt-get install -y -qq /groundwire.deb >&2
  chroot "$0" /usr/bin/python3 /installed.py /usr/lib/python3/dist-packages >&2
  chroot "$0" mpirun --allow-run-as-root --oversubscribe -n 2 groundwire "$@"' "$system" "${job[@]}" | tail -n 7
echo "test-package: passed"
