# Defines PkgConfig::CATMOOD_PETSC from CATMOOD_PETSC_MODULE. The installed package uses it too.
find_package(PkgConfig REQUIRED)

foreach(name PETSC_DIR PETSC_ARCH)
  if(NOT DEFINED ${name})
    set(${name} "$ENV{${name}}")
  endif()
endforeach()

set(catmood_saved_path "$ENV{PKG_CONFIG_PATH}")
if(PETSC_DIR)
  if(NOT EXISTS "${PETSC_DIR}/${PETSC_ARCH}/lib/pkgconfig")
    message(FATAL_ERROR "PETSC_DIR is set, but there is no ${PETSC_DIR}/${PETSC_ARCH}/lib/pkgconfig")
  endif()
  set(ENV{PKG_CONFIG_PATH} "${PETSC_DIR}/${PETSC_ARCH}/lib/pkgconfig:$ENV{PKG_CONFIG_PATH}")
endif()
pkg_check_modules(CATMOOD_PETSC REQUIRED IMPORTED_TARGET GLOBAL ${CATMOOD_PETSC_MODULE}>=3.15)
set(ENV{PKG_CONFIG_PATH} "${catmood_saved_path}")
