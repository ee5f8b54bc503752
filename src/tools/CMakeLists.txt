include(../cmake/plugin_toolchain.cmake)
set(python_dir ${CMAKE_INSTALL_DATADIR}/catmood/python)
set(full_python_dir ${CMAKE_INSTALL_FULL_DATADIR}/catmood/python)
set(packages catmood catmood_plot)

# The build tree links to the sources; an installation has a copy.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/python)
foreach(package ${packages})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${package} ${PROJECT_BINARY_DIR}/python/${package} SYMBOLIC)
endforeach()
install(DIRECTORY ${packages} DESTINATION ${python_dir} FILES_MATCHING PATTERN "*.py"
        PATTERN __pycache__ EXCLUDE)
configure_file(link_into_site.cmake.in link_into_site.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/link_into_site.cmake)

function(catmood_python_command command module)
  set(python_from_bin ../python)
  set(executable OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
  configure_file(launcher.in ${PROJECT_BINARY_DIR}/bin/${command} @ONLY FILE_PERMISSIONS ${executable})

  file(RELATIVE_PATH python_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${full_python_dir})
  configure_file(launcher.in installed/${command} @ONLY)
  install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/installed/${command} TYPE BIN)
endfunction()

catmood_python_command(catmood-plot catmood.plots.cli)
catmood_python_command(catmood-compile catmood.compiler.cli)

catmood_write_toolchain(${PROJECT_BINARY_DIR}/python/toolchain.json ../bin
                        ${PROJECT_SOURCE_DIR}/include ${PROJECT_BINARY_DIR}/include)
file(RELATIVE_PATH programs ${full_python_dir} ${CMAKE_INSTALL_FULL_BINDIR})
file(RELATIVE_PATH headers ${full_python_dir} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
catmood_write_toolchain(installed/toolchain.json ${programs} ${headers})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/installed/toolchain.json DESTINATION ${python_dir})
