# The problems of run/cases, compiled in.
file(GLOB cases CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/run/cases/*.opts)
set(CATMOOD_PROBLEMS "")
foreach(case ${cases})
  get_filename_component(name ${case} NAME_WLE)
  file(READ ${case} text)
  string(APPEND CATMOOD_PROBLEMS "      Problem{\"${name}\", R\"opts(${text})opts\"},\n")
endforeach()
configure_file(${PROJECT_SOURCE_DIR}/src/options/problems.cpp.in problems.cpp @ONLY)

# A plugin is bound to the very headers that it was built from, not just to a release.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/catmood/*/*.hpp)
set(hashes "")
foreach(header ${headers})
  file(SHA256 ${header} hash)
  string(APPEND hashes ${hash})
endforeach()
string(SHA256 hash ${hashes})
string(SUBSTRING ${hash} 0 8 CATMOOD_HEADERS_HASH)
foreach(header version config)
  configure_file(${PROJECT_SOURCE_DIR}/include/catmood/${header}.hpp.in
                 ${PROJECT_BINARY_DIR}/include/catmood/${header}.hpp @ONLY)
endforeach()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${cases} ${headers})
