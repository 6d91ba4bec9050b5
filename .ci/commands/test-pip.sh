# shellcheck shell=bash
# Install the last commit by pip, from a folder and from git, for conda-forge's newest Python.

install "${build_packages[@]:?}" git
packages=${build:?}/pip-packages
conda_packages "$packages" python pip scikit-build-core pybind11 numpy scipy pandas networkx pytest
make_scratch
git clone --quiet "file://${root:?}" "${scratch:?}/clone"
cd "$scratch" || exit

# pip_install NAME WHAT: into a new environment, which sees the packages above.
pip_install() {
  "$packages/bin/python" -m venv --system-site-packages "$scratch/$1"
  CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-${cores:?}} \
    "$scratch/$1/bin/python" -m pip install --quiet --no-index --no-build-isolation "$2"
}

(cd clone && pip_install from-folder .)
cp -r clone/{docs,pyproject.toml,tests} .
rm -rf clone
pip_install from-git "git+file://$root"
for name in from-folder from-git; do "$name/bin/python" tests/python/installed.py "$scratch/$name"; done
# The system's libraries, which groundwire is linked to, must not displace conda's newer ones.
from-git/bin/python -c 'import groundwire, pyexpat, scipy.optimize'
from-git/bin/python -m pytest tests/python/{graphs,results,system}_test.py
echo "test-pip: passed"
