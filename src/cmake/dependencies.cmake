# Everything comes from the system; nothing is downloaded.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS C CXX)
include(${CMAKE_CURRENT_LIST_DIR}/find_petsc.cmake)

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 1.10.3 REQUIRED COMPONENTS C HL)
# HDF5 2.0 has renamed the variable, which FindHDF5 of an older CMake does not know.
if(NOT (HDF5_IS_PARALLEL OR HDF5_PROVIDES_PARALLEL))
  message(FATAL_ERROR "The HDF5 in ${HDF5_INCLUDE_DIRS} is serial. Point HDF5_ROOT at a parallel one "
                      "(Debian: libhdf5-openmpi-dev).")
endif()

pkg_check_modules(CATMOOD_MUPARSER REQUIRED IMPORTED_TARGET muparser)
pkg_check_modules(CATMOOD_DEFLATE REQUIRED IMPORTED_TARGET libdeflate)
find_package(ZLIB REQUIRED)
find_package(Threads REQUIRED)
find_package(fmt 8 REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(xsimd REQUIRED)
# Only its folder is used: Debian 12 links the target to xtl, which it neither needs nor installs.
get_target_property(CATMOOD_XSIMD_DIRS xsimd INTERFACE_INCLUDE_DIRECTORIES)
list(REMOVE_ITEM CATMOOD_XSIMD_DIRS ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES})
find_package(yaml-cpp REQUIRED)
set(CATMOOD_YAML yaml-cpp)
if(TARGET yaml-cpp::yaml-cpp)
  set(CATMOOD_YAML yaml-cpp::yaml-cpp)
endif()

include(CheckTypeSize)
include(CMakePushCheckState)
cmake_push_check_state(RESET)
set(CMAKE_REQUIRED_LIBRARIES PkgConfig::CATMOOD_PETSC MPI::MPI_C)
set(CMAKE_EXTRA_INCLUDE_FILES petscsys.h)
unset(HAVE_CATMOOD_INDEX_BYTES CACHE)  # the PETSc may be another than last time
set(CMAKE_REQUIRED_QUIET ON)
check_type_size(PetscInt CATMOOD_INDEX_BYTES)
cmake_pop_check_state()
if(NOT CATMOOD_INDEX_BYTES)
  message(FATAL_ERROR "petscsys.h does not compile with this MPI. Use the MPI that PETSc was built with.")
endif()
math(EXPR CATMOOD_INDEX_BITS "8 * ${CATMOOD_INDEX_BYTES}")

include(${CMAKE_CURRENT_LIST_DIR}/find_python.cmake)
