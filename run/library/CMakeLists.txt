cmake_minimum_required(VERSION 3.20)
project(catmood_example LANGUAGES C CXX)

# With -DCATMOOD_GIT=URL, catmood is fetched and built along with the example.
if(CATMOOD_GIT)
  include(FetchContent)
  FetchContent_Declare(catmood GIT_REPOSITORY ${CATMOOD_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(catmood)
else()
  find_package(catmood 1.0 REQUIRED)
endif()

add_executable(example example.cpp)
target_link_libraries(example PRIVATE catmood::catmood)
