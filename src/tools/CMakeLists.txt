include(../cmake/plugin_toolchain.cmake)
set(python_dir ${CMAKE_INSTALL_DATADIR}/catmood/python)

# A Python package as a command. The build tree links to the sources; an installation has a copy.
function(catmood_python_tool package)
  string(REPLACE _ - command ${package})

  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/python)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${package} ${PROJECT_BINARY_DIR}/python/${package} SYMBOLIC)
  set(python_from_bin ../python)
  set(executable OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
  configure_file(launcher.in ${PROJECT_BINARY_DIR}/bin/${command} @ONLY FILE_PERMISSIONS ${executable})

  file(RELATIVE_PATH python_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/catmood/python)
  configure_file(launcher.in installed/${command} @ONLY)
  install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/installed/${command} TYPE BIN)
  install(DIRECTORY ${package} DESTINATION ${python_dir} FILES_MATCHING PATTERN "*.py"
          PATTERN __pycache__ EXCLUDE)
endfunction()

catmood_python_tool(catmood_plot)
catmood_python_tool(catmood_compile)

catmood_write_toolchain(${PROJECT_BINARY_DIR}/python/toolchain.json
                        ${PROJECT_SOURCE_DIR}/include ${PROJECT_BINARY_DIR}/include)
file(RELATIVE_PATH headers ${CMAKE_INSTALL_FULL_DATADIR}/catmood/python ${CMAKE_INSTALL_FULL_INCLUDEDIR})
catmood_write_toolchain(installed/toolchain.json ${headers})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/installed/toolchain.json DESTINATION ${python_dir})
