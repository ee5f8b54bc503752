include(cmake/generated_files.cmake)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_CXX_EXTENSIONS OFF)
add_compile_options(-Wall -Wextra $<$<BOOL:${CATMOOD_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # It fires on "text" + std::string inside the standard library (GCC bug 105329).
  add_compile_options(-Wno-restrict)
endif()

set(include_dirs
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

# Without contraction a cell gets the same bits in a tile's interior, its halo and a repair.
set(CATMOOD_KERNEL_FLAGS -ffp-contract=off -fno-math-errno -fno-trapping-math)
if(CATMOOD_ARCH)
  list(APPEND CATMOOD_KERNEL_FLAGS -march=${CATMOOD_ARCH})
endif()
if(CATMOOD_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_compile_options(-O1)
  # With every check, the inlined kernels take GCC ten minutes and more. AddressSanitizer still sees
  # each access to their arrays.
  list(APPEND CATMOOD_KERNEL_FLAGS -O1 -fno-sanitize=null,alignment,object-size,pointer-overflow,vptr
       -fno-sanitize-address-use-after-scope)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    list(APPEND CATMOOD_KERNEL_FLAGS --param=asan-stack=0)
  endif()
elseif(CATMOOD_FAST_KERNELS)
  # Unoptimised kernels are a hundred times slower, whatever the build type of a parent project.
  list(APPEND CATMOOD_KERNEL_FLAGS -O3)
  # GCC would turn the copy of a small state into a call of memcpy, and so through memory.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    list(APPEND CATMOOD_KERNEL_FLAGS -fno-tree-loop-distribute-patterns)
  endif()
  # Clang's flatten goes one level deep, and any call left in a sweep spills its constants.
  if(CMAKE_CXX_COMPILER_ID STREQUAL Clang AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 16)
    list(APPEND CATMOOD_KERNEL_FLAGS -mllvm=-inline-threshold=5000
         -mllvm=-inline-cold-callsite-threshold=5000)
  endif()
endif()

# catmood::kernels: for code that compiles a model.
add_library(catmood_kernels INTERFACE)
add_library(catmood::kernels ALIAS catmood_kernels)
target_include_directories(catmood_kernels INTERFACE ${include_dirs})
target_compile_features(catmood_kernels INTERFACE cxx_std_20)
target_compile_options(catmood_kernels INTERFACE ${CATMOOD_KERNEL_FLAGS})
target_include_directories(catmood_kernels SYSTEM INTERFACE ${CATMOOD_XSIMD_DIRS})
set_target_properties(catmood_kernels PROPERTIES EXPORT_NAME kernels)

add_library(catmood_models OBJECT
    models/shallow_water.cpp models/broadwell.cpp models/euler.cpp models/euler_heat.cpp
    models/stamp.cpp models/xin_jin.cpp
    models/xin_jin_2d.cpp models/broadwell_2d.cpp models/euler_2d.cpp)
target_include_directories(catmood_models PRIVATE .)
target_link_libraries(catmood_models PRIVATE catmood_kernels)
target_compile_options(catmood_models PRIVATE ${sanitizers})
set_target_properties(catmood_models PROPERTIES
    POSITION_INDEPENDENT_CODE ON VISIBILITY_INLINES_HIDDEN ON)
if(NOT CATMOOD_SANITIZE)
  # The kernels take longer than their headers, so these files are best compiled side by side.
  set_target_properties(catmood_models PROPERTIES UNITY_BUILD OFF)
endif()

# What the private headers need; the program and the tests use them too.
add_library(catmood_internals INTERFACE)
target_include_directories(catmood_internals INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(catmood_internals SYSTEM INTERFACE ${HDF5_INCLUDE_DIRS})
target_link_libraries(catmood_internals INTERFACE fmt::fmt ${HDF5_C_HL_LIBRARIES} ${HDF5_C_LIBRARIES})

# catmood::catmood: the library.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(FILTER sources EXCLUDE REGEX "^(cli|models)/")
add_library(catmood SHARED ${sources} ${CMAKE_CURRENT_BINARY_DIR}/problems.cpp
    models/names.cpp models/plugin_loader.cpp models/processor.cpp models/registry.cpp
    $<TARGET_OBJECTS:catmood_models>)
add_library(catmood::catmood ALIAS catmood)
target_include_directories(catmood PUBLIC ${include_dirs})
target_compile_features(catmood PUBLIC cxx_std_20)
target_compile_options(catmood PUBLIC ${sanitizers} PRIVATE -ffp-contract=off)
target_link_options(catmood PUBLIC ${sanitizers})
target_link_libraries(catmood
    PUBLIC MPI::MPI_CXX PkgConfig::CATMOOD_PETSC
    PRIVATE $<BUILD_INTERFACE:catmood_internals> PkgConfig::CATMOOD_MUPARSER
            PkgConfig::CATMOOD_DEFLATE ZLIB::ZLIB Threads::Threads
            nlohmann_json::nlohmann_json ${CATMOOD_YAML} ${CMAKE_DL_LIBS})
set_target_properties(catmood PROPERTIES VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR} VISIBILITY_INLINES_HIDDEN ON)

add_executable(catmood_program
    cli/check.cpp cli/commands.cpp cli/help.cpp cli/main.cpp cli/session.cpp)
target_link_libraries(catmood_program PRIVATE catmood catmood_internals)
set_target_properties(catmood_program PROPERTIES OUTPUT_NAME catmood)

if(CATMOOD_HAS_PYTHON)
  add_subdirectory(tools)
endif()
