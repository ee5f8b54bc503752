include(CMakePackageConfigHelpers)

# An installation can be moved as a whole. A PETSc or HDF5 outside the system's folders is found
# where it was at build time.
file(RELATIVE_PATH lib_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_property(TARGET catmood_program APPEND PROPERTY INSTALL_RPATH $ORIGIN/${lib_from_bin})
set_target_properties(catmood catmood_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS catmood_program)
install(TARGETS catmood catmood_kernels EXPORT catmood)
install(DIRECTORY include/ ${PROJECT_BINARY_DIR}/include/ TYPE INCLUDE FILES_MATCHING PATTERN *.hpp)
install(DIRECTORY run/cases run/library run/models DESTINATION ${CMAKE_INSTALL_DATADIR}/catmood
        FILES_MATCHING REGEX "\\.(opts|hpp|cpp)$" PATTERN CMakeLists.txt PATTERN build* EXCLUDE)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/catmood)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/catmood OPTIONAL)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/catmood)
set(package_files ${PROJECT_BINARY_DIR}/package)
install(EXPORT catmood NAMESPACE catmood:: FILE catmood-targets.cmake DESTINATION ${package_dir})
configure_file(src/cmake/catmood-config.cmake.in ${package_files}/catmood-config.cmake @ONLY)
write_basic_package_version_file(${package_files}/catmood-config-version.cmake
                                 COMPATIBILITY SameMajorVersion)
install(FILES ${package_files}/catmood-config.cmake ${package_files}/catmood-config-version.cmake
              src/cmake/find_petsc.cmake DESTINATION ${package_dir})

if(CATMOOD_IS_TOP_LEVEL)
  include(src/cmake/debian_package.cmake)
endif()
