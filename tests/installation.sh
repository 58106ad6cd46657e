#!/usr/bin/env bash
# Tries what takes a build of its own: the Debian package, unpacked away from the checkout, and
# FetchContent of the committed sources. It changes nothing outside build/ and a temporary folder.
set -euo pipefail
root=$(dirname "$(dirname "$(readlink -f "$0")")")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1

# try_example NAME [CMAKE OPTION]...
try_example() {
  cmake -S usr/share/stiles/examples/advect -B "$1" -DCMAKE_BUILD_TYPE=Release "${@:2}"
  cmake --build "$1" --parallel "$(nproc)"
  [[ $("$1/advect") == "1.000 2.000" ]]
}

rm -f "$root"/build/package/stiles_*.deb
"$root/scripts/package.sh"
cd "$work"
cp "$root"/build/package/stiles_*.deb stiles.deb
apt-get install --simulate ./stiles.deb
dpkg-deb --extract stiles.deb .
if grep -qw avx2 /proc/cpuinfo; then
  STILES_ARCH=x86-64-v3 usr/bin/stiles bench quickstart --json | grep '"instruction_set": ".*avx2'
  STILES_ARCH=x86-64-v2 usr/bin/stiles bench quickstart --json | grep '"instruction_set": "sse'
fi
# A job may land on another processor, so its script must call the program that chooses.
usr/bin/stiles submit E1 --ranks 2 --walltime 1h --dry-run | grep -x "stiles=$work/usr/bin/stiles"
usr/bin/stiles run quickstart
usr/bin/stiles selftest
usr/bin/stiles plot runs/quickstart
PYTHONPATH=usr/lib/python3/dist-packages /usr/bin/python3 -c \
  'import stiles; print(stiles.open("runs/quickstart").series)'

try_example found -DCMAKE_PREFIX_PATH="$work/usr"
try_example fetched -DSTILES_GIT_URL="file://$root" \
  -DCMAKE_DISABLE_FIND_PACKAGE_{PkgConfig,HDF5,LAPACK,yaml-cpp,CLI11,nlohmann_json}=ON \
  --no-warn-unused-cli
echo "The package, find_package and FetchContent all work."
