#!/usr/bin/env bash
# Builds the Debian package, in build/package. On x86-64 it holds the program for three instruction
# sets, and takes the best when it starts.
#   scripts/package.sh [INSTRUCTION-SET]   for that one alone, as for -march
set -euo pipefail
root=$(dirname "$(readlink -f "$0")")/..
# shellcheck source=scripts/build.sh
source "$root/scripts/build.sh"

install_packages "${build_packages[@]}" dpkg-dev file
options=(-DCMAKE_INSTALL_PREFIX=/usr -DCMAKE_SKIP_RPATH=ON)
oldest=${1:-}
tuned=
if [[ -z $oldest && $(uname -m) == x86_64 ]]; then
  oldest=x86-64-v2
  for level in x86-64-v3 x86-64-v4; do
    folder=$root/build/package-$level
    configure "$folder" -DSTILES_ARCH=$level "${options[@]}"
    compile "$folder" stiles
    strip -o "$folder/stiles-$level" "$folder/stiles"
    tuned+="$folder/stiles-$level;"
  done
fi
configure "$root/build/package" -DSTILES_ARCH="$oldest" -DSTILES_TUNED_BUILDS="$tuned" "${options[@]}"
compile "$root/build/package" all
cd "$root/build/package"
cpack
