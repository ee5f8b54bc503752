if(CPACK_CATMOOD_ARCH STREQUAL "native")
  message(WARNING "This build is tuned for this machine's processor, and so is its package. "
                  "To make one for other machines, use run/package or set CATMOOD_ARCH.")
endif()
