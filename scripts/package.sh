#!/usr/bin/env bash
# Builds the Debian package, in build/package.
#   scripts/package.sh [INSTRUCTION-SET]   as for -march (default: x86-64-v2, where that applies)
set -euo pipefail
root=$(dirname "$(readlink -f "$0")")/..
# shellcheck source=scripts/build.sh
source "$root/scripts/build.sh"

portable=
if [[ $(uname -m) == x86_64 ]]; then portable=x86-64-v2; fi
install_packages "${build_packages[@]}" dpkg-dev file
configure "$root/build/package" -DSTILES_ARCH="${1:-$portable}" -DCMAKE_INSTALL_PREFIX=/usr \
  -DCMAKE_INSTALL_RPATH_USE_LINK_PATH=OFF
compile "$root/build/package" all
cd "$root/build/package"
cpack
