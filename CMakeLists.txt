cmake_minimum_required(VERSION 3.20)
# C is enabled for FindHDF5 and FindMPI.
project(catmood VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Solver for hyperbolic balance laws with stiff relaxation")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" CATMOOD_IS_TOP_LEVEL)
set(CATMOOD_ARCH native CACHE STRING
    "Processor for the kernels, as in -march=; empty for the compiler's default")
set(CATMOOD_PETSC_MODULE PETSc CACHE STRING "PETSc's pkg-config name; Debian also has PETSc64")
option(CATMOOD_TESTS "Build the tests and benchmarks, if GoogleTest is found" ${CATMOOD_IS_TOP_LEVEL})
option(CATMOOD_FAST_KERNELS "Compile the kernels with -O3 in every build type" ON)
option(CATMOOD_WERROR "Treat warnings in the source as errors" OFF)
option(CATMOOD_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(CATMOOD_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

include(GNUInstallDirs)
include(src/cmake/dependencies.cmake)
add_subdirectory(src)
include(src/cmake/install.cmake)

if(CATMOOD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
