cmake_minimum_required(VERSION 3.20)
project(host LANGUAGES CXX)

find_package(catmood REQUIRED)
add_executable(host host.cpp)
target_include_directories(host PRIVATE ${MODELS})
target_link_libraries(host PRIVATE catmood::catmood catmood::kernels)
