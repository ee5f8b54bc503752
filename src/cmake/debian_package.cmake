set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The catmood project" CACHE STRING "The maintainer of the .deb")
set(CPACK_PACKAGE_DESCRIPTION
    "The program, its plotting and model tools, the Python package, and the C++ library.
The kernels are compiled with -march=${CATMOOD_ARCH}.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)

# dpkg-shlibdeps finds the shared libraries. The rest is for mpirun, the compiler and the Python package.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(compiler g++)
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  get_filename_component(compiler ${CMAKE_CXX_COMPILER} NAME)
  string(REPLACE "++" "" compiler ${compiler})
endif()
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, ${compiler}, libxsimd-dev, python3 (>= 3.10), \
python3-h5py, python3-matplotlib (>= 3.6), python3-numpy, python3-pil, python3-sympy, python3-xarray")

# For find_package(catmood).
string(TOLOWER ${CATMOOD_PETSC_MODULE} petsc)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, pkg-config, libopenmpi-dev, lib${petsc}-real-dev")

set(CPACK_CATMOOD_ARCH ${CATMOOD_ARCH})
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/warn_of_native_package.cmake)
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
