# shellcheck shell=bash
# What the scripts of this folder share: packages, the build, and the settings of mpirun.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=${CATMOOD_BUILD_DIR:-$root/build}

build_packages=(
  g++ make cmake pkg-config openmpi-bin libopenmpi-dev libpetsc-real-dev libhdf5-openmpi-dev
  libmuparser-dev libfmt-dev libxsimd-dev libyaml-cpp-dev nlohmann-json3-dev
  libdeflate-dev zlib1g-dev
  python3 python3-h5py python3-matplotlib python3-numpy python3-pil python3-sympy python3-xarray
)
# shellcheck disable=SC2034  # for the scripts that source this one
test_packages=(
  libgtest-dev libgmock-dev libbenchmark-dev hdf5-tools git file dpkg-dev valgrind
  python3-pytest python3-netcdf4 python3-h5netcdf python3-ipykernel python3-nbclient
  python3-dask python3-scipy
)

# Open MPI refuses root, and more ranks than cores, unless it is told otherwise.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe

fail() {
  printf '%s\n' "$@" >&2
  exit 1
}

# Installs those of the named Debian packages that are missing.
install_packages() {
  if ! command -v apt-get >/dev/null || [[ -n ${PETSC_DIR:-} ]]; then
    echo "Using this system's own libraries. On Debian they would be: $*"
    return
  fi
  local package missing=() as_root=()
  for package; do
    grep -qx installed <(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null ||
      fail "Packages are missing, and there is no sudo. Ask for this to be run as root:" \
        "  apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq || echo "apt-get update failed; trying with the lists at hand."
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" ||
    fail "The packages could not be installed. As root, run:" "  apt-get install ${missing[*]}"
}

# Names everything that a build would miss, where CMake would stop at the first.
require_libraries() {
  local name missing=()
  for name in cmake pkg-config mpirun python3 "${CXX:-c++}"; do
    command -v "$name" >/dev/null || missing+=("$name")
  done
  [[ -n ${PETSC_DIR:-} ]] || pkg-config --exists PETSc 2>/dev/null || missing+=("PETSc (set PETSC_DIR)")
  pkg-config --exists muparser 2>/dev/null || missing+=(muparser)
  pkg-config --exists libdeflate 2>/dev/null || missing+=(libdeflate)
  ((${#missing[@]} == 0)) || fail "Missing on this system:" "${missing[@]/#/  }" \
    "Parallel HDF5, zlib, fmt, xsimd, yaml-cpp and nlohmann-json are needed too; see docs/install.md."
}

# Builds one CMake target. Further arguments go to the configure step.
build_target() {
  local target=$1
  shift
  require_libraries
  mkdir -p "$build"
  # Most of a file's compile time goes into the libraries' headers, so files are compiled in batches.
  cmake -S "$root" -B "$build" -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=24 \
    "$@" >"$build/configure.log" ||
    fail "CMake could not configure; it says above what is missing. See docs/install.md."
  cmake --build "$build" --target "$target" --parallel "$(getconf _NPROCESSORS_ONLN)"
}

# For scripts that only run the program. CATMOOD_BIN names a folder that has it already.
provide_program() {
  if [[ -z ${CATMOOD_BIN:-} ]]; then
    install_packages "${build_packages[@]}"
    build_target catmood_program
    export CATMOOD_BIN=$build/bin
  fi
}

# Runs a package of run/lib with the Python that catmood-plot uses.
run_python() {
  local python
  python=$(sed -n '1s/^#!//p' "$CATMOOD_BIN/catmood-plot")
  PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=$root/run/lib:$root/src/tools exec "$python" -m "$@"
}
