# shellcheck shell=bash
# What ./setup and ./check share: the Debian packages, and the build. The caller sets $root.
: "${root:?}"

# shellcheck disable=SC2034  # the callers use it
build_packages=(
  g++ cmake ninja-build pkg-config
  openmpi-bin libopenmpi-dev libpetsc-real-dev libhdf5-openmpi-dev libopenblas-dev
  libnetcdf-mpi-dev zlib1g-dev
  libyaml-cpp-dev libfmt-dev libxsimd-dev libcli11-dev nlohmann-json3-dev
  python3-numpy python3-matplotlib python3-h5py python3-xarray python3-netcdf4 python3-yaml
)
cores=$(nproc)

# Installs those of the named packages that are missing.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "No apt-get here: building with the libraries that CMake finds."
    return
  fi
  local package missing=()
  for package in "$@"; do
    if ! dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]})) || return 0

  local as_root=(env DEBIAN_FRONTEND=noninteractive)
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo here. As root, run: apt-get install ${missing[*]}"
      echo "With libraries from elsewhere, run: cmake -B build && cmake --build build"
      return 1
    fi
    as_root=(sudo "${as_root[@]}")
  fi
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq </dev/null
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null
}

# configure FOLDER [CMAKE OPTION]...: shows CMake's output only if it fails.
configure() {
  local folder=$1 output
  shift
  # CMake refuses a cache that was made before the checkout moved.
  if [[ -f $folder/CMakeCache.txt ]] &&
    ! [[ $(sed -n 's/^CMAKE_HOME_DIRECTORY:INTERNAL=//p' "$folder/CMakeCache.txt") -ef $root ]]; then
    rm -rf "$folder/CMakeCache.txt" "$folder/CMakeFiles"
  fi
  # As variables of the environment, these leave a folder that is configured already as it is.
  if command -v ninja >/dev/null; then export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}; fi
  if command -v ccache >/dev/null; then
    export CMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER:-ccache}
  fi
  if ! output=$(cmake -S "$root" -B "$folder" "$@" 2>&1); then
    echo "$output"
    return 1
  fi
}

# compile FOLDER TARGET
compile() {
  cmake --build "$1" --target "$2" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$cores}"
}
