# The C++ program needs no Python. The tools do, and CATMOOD_HAS_PYTHON says whether they are built.
function(catmood_python_runs result python statements)
  execute_process(COMMAND ${python} -c "import sys; assert sys.version_info >= (3, 10); ${statements}"
                  RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
  string(COMPARE EQUAL "${status}" 0 ${result})
  set(${result} ${${result}} PARENT_SCOPE)
endfunction()

# Debian's h5py and matplotlib belong to the system's Python, which need not be first on the PATH.
function(catmood_find_python)
  foreach(needs "import h5py, matplotlib" pass)
    foreach(name /usr/bin/python3 python3 python3.14 python3.13 python3.12 python3.11 python3.10)
      unset(CATMOOD_PYTHON_CANDIDATE CACHE)
      find_program(CATMOOD_PYTHON_CANDIDATE ${name})
      catmood_python_runs(suits ${CATMOOD_PYTHON_CANDIDATE} "${needs}")
      if(suits)
        set(CATMOOD_PYTHON ${CATMOOD_PYTHON_CANDIDATE} CACHE FILEPATH
            "The Python of catmood-plot and catmood-compile" FORCE)
        return()
      endif()
    endforeach()
  endforeach()
endfunction()

if(NOT CATMOOD_PYTHON)
  catmood_find_python()
  unset(CATMOOD_PYTHON_CANDIDATE CACHE)
endif()
set(CATMOOD_HAS_PYTHON OFF)
set(cause "There is no Python 3.10 or newer")
if(CATMOOD_PYTHON)
  catmood_python_runs(CATMOOD_HAS_PYTHON ${CATMOOD_PYTHON} pass)
  set(cause "${CATMOOD_PYTHON} is not Python 3.10 or newer")
endif()
if(NOT CATMOOD_HAS_PYTHON)
  message(WARNING "${cause}, so catmood-plot, catmood-compile, the Python package and the tests that "
                  "are written in Python are left out. The program catmood and its library are built. "
                  "To have the rest, name a newer Python with -DCATMOOD_PYTHON.")
endif()
