# Defines PkgConfig::CATMOOD_PETSC from CATMOOD_PETSC_MODULE. The installed package uses it too.
find_package(PkgConfig REQUIRED)

foreach(name PETSC_DIR PETSC_ARCH)
  if(NOT DEFINED ${name})
    # Cached, so that a later shell without the variable does not switch to another PETSc.
    set(${name} "$ENV{${name}}" CACHE STRING "Selects a PETSc, as in PETSc's own makefiles")
  endif()
endforeach()

set(catmood_saved_path "$ENV{PKG_CONFIG_PATH}")
if(PETSC_DIR)
  if(NOT EXISTS "${PETSC_DIR}/${PETSC_ARCH}/lib/pkgconfig")
    message(FATAL_ERROR "PETSC_DIR is set, but there is no ${PETSC_DIR}/${PETSC_ARCH}/lib/pkgconfig")
  endif()
  set(ENV{PKG_CONFIG_PATH} "${PETSC_DIR}/${PETSC_ARCH}/lib/pkgconfig:$ENV{PKG_CONFIG_PATH}")
endif()
# FindPkgConfig would keep its first answer after a change of PETSC_DIR or of the module.
set(catmood_petsc_wanted "${CATMOOD_PETSC_MODULE} ${PETSC_DIR} ${PETSC_ARCH}")
if(NOT catmood_petsc_wanted STREQUAL CATMOOD_PETSC_CHOICE)
  get_cmake_property(catmood_stale CACHE_VARIABLES)
  list(FILTER catmood_stale INCLUDE REGEX "^(pkgcfg_lib|__pkg_config_checked)_CATMOOD_PETSC")
  foreach(name ${catmood_stale})
    unset(${name} CACHE)
  endforeach()
  set(CATMOOD_PETSC_CHOICE "${catmood_petsc_wanted}" CACHE INTERNAL "")
endif()
pkg_check_modules(CATMOOD_PETSC REQUIRED IMPORTED_TARGET GLOBAL ${CATMOOD_PETSC_MODULE}>=3.15)
set(ENV{PKG_CONFIG_PATH} "${catmood_saved_path}")
