find_package(GTest CONFIG)
if(NOT TARGET GTest::gmock)
  message(STATUS "GoogleTest with GoogleMock is missing, so there will be no tests")
  return()
endif()

set(CMAKE_CXX_EXTENSIONS OFF)
set(environment
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    # Tests run side by side on one machine: no pinning, no busy waiting, no search for a network.
    OMPI_MCA_hwloc_base_binding_policy=none PRTE_MCA_hwloc_default_binding_policy=none
    OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_ess_singleton_isolated=1
    OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
    # Open MPI never frees what it allocates at start-up.
    ASAN_OPTIONS=detect_leaks=0
    PYTHONDONTWRITEBYTECODE=1 CATMOOD_BIN=${PROJECT_BINARY_DIR}/bin
    CATMOOD_CMAKE=${CMAKE_COMMAND} CATMOOD_CXX=${CMAKE_CXX_COMPILER}
    CATMOOD_PETSC_MODULE=${CATMOOD_PETSC_MODULE} PETSC_DIR=${PETSC_DIR} PETSC_ARCH=${PETSC_ARCH}
    CATMOOD_SANITIZED=$<BOOL:${CATMOOD_SANITIZE}> CATMOOD_MPIRUN=${MPIEXEC_EXECUTABLE})

function(catmood_describe_test name label)
  # Lone ranks that start side by side would remove each other's session folder.
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/sessions/${name})
  file(MAKE_DIRECTORY ${folder})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 LABELS ${label}
                       ENVIRONMENT "${environment};OMPI_MCA_orte_tmpdir_base=${folder}")
endfunction()

add_library(catmood_test_support STATIC common/main.cpp common/runs.cpp)
target_include_directories(catmood_test_support PUBLIC .)
target_compile_definitions(catmood_test_support PUBLIC CATMOOD_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(catmood_test_support PUBLIC catmood catmood_internals GTest::gmock)
# Most of a test's compile time would go into optimising assertions.
target_compile_options(catmood_test_support PUBLIC -O0)

# One program and one CTest test for all the *_test.cpp of some folders.
function(catmood_gtest name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "RANKS" "FOLDERS")
  list(TRANSFORM test_FOLDERS APPEND /*_test.cpp)
  file(GLOB sources CONFIGURE_DEPENDS ${test_FOLDERS})
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE catmood_test_support)
  if(test_RANKS)
    set(launcher ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${test_RANKS})
  endif()
  add_test(NAME ${name} COMMAND ${launcher} $<TARGET_FILE:${name}_tests>)
  catmood_describe_test(${name} gtest)
endfunction()

catmood_gtest(unit FOLDERS analysis io options support)
catmood_gtest(library FOLDERS library RANKS 3)
catmood_gtest(schemes FOLDERS schemes solver)
catmood_gtest(ranks FOLDERS mpi RANKS 6)

set(models models/cat2_models.cpp models/cat_models.cpp models/every_scheme_models.cpp)
add_library(catmood_test_models OBJECT ${models})
target_include_directories(catmood_test_models PRIVATE . ../run/models)
# Unlike the flags of catmood::kernels, these come last. The models run on small grids only.
set_source_files_properties(${models} PROPERTIES COMPILE_OPTIONS "-O2;-DCATMOOD_QUICK_COMPILE")
set_source_files_properties(models/cat2_models.cpp PROPERTIES COMPILE_DEFINITIONS CATMOOD_SCHEMES=cat2-ua)
set_source_files_properties(models/cat_models.cpp PROPERTIES
                            COMPILE_DEFINITIONS CATMOOD_SCHEMES=cat2-ua,cat4-ua)
target_link_libraries(catmood_test_models PRIVATE catmood catmood::kernels)
catmood_gtest(sources FOLDERS core models)
target_sources(sources_tests PRIVATE models/random_system.cpp $<TARGET_OBJECTS:catmood_test_models>)
target_link_libraries(sources_tests PRIVATE catmood::kernels)

find_package(benchmark CONFIG)
if(benchmark_FOUND AND NOT CATMOOD_SANITIZE)
  add_subdirectory(benchmarks)
endif()

# .ci/portability compiles it for each processor and build type.
add_library(catmood_every_operation OBJECT EXCLUDE_FROM_ALL core/every_operation.cpp)
target_link_libraries(catmood_every_operation PRIVATE catmood::kernels)
target_compile_options(catmood_every_operation PRIVATE -Wall -Wextra
                       $<TARGET_PROPERTY:catmood,INTERFACE_COMPILE_OPTIONS>)
# clang-tidy reads the sanitized build, and warns of its options for GCC.
if(NOT CATMOOD_SANITIZE)
  target_compile_options(catmood_every_operation PRIVATE -Werror)
endif()

if(NOT CATMOOD_HAS_PYTHON)
  return()
endif()

add_library(faulty_disk MODULE cli/faulty_disk.cpp)
target_compile_features(faulty_disk PRIVATE cxx_std_20)
target_link_libraries(faulty_disk PRIVATE ${CMAKE_DL_LIBS})
list(APPEND environment CATMOOD_FAULTY_DISK=$<TARGET_FILE:faulty_disk>)

# One CTest test for each test_*.py. These run the programs as a user does.
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
if(CATMOOD_SANITIZE)
  # Their time goes into the compiler or into Python, which have no sanitizer.
  list(FILTER scripts EXCLUDE REGEX "^(package|plugins|tools)/|reading_results")
endif()
foreach(script ${scripts})
  string(REGEX REPLACE "(.*)/test_(.*)\\.py" "\\1.\\2" name ${script})
  get_filename_component(folder ${script} DIRECTORY)
  add_test(NAME ${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
           COMMAND ${CATMOOD_PYTHON} -m pytest -q -rs -p no:cacheprovider ${script})
  catmood_describe_test(${name} ${folder})
endforeach()
