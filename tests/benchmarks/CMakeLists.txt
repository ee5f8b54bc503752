# For run/benchmark. Speed is measured here, and asserted nowhere.
add_executable(step_benchmark step_benchmark.cpp)
target_link_libraries(step_benchmark PRIVATE catmood::kernels benchmark::benchmark_main)
# Otherwise the compiler would vectorise the code of width 1 by itself.
target_compile_options(step_benchmark PRIVATE -fno-tree-vectorize -fno-tree-slp-vectorize)
set_target_properties(step_benchmark PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
