stiles_library(report PUBLIC stiles::cluster PRIVATE nlohmann_json::nlohmann_json)

# Where the Python package is installed: by default where the system's Python looks beneath the
# prefix, if it does.
set(STILES_PYTHON_DIR "" CACHE STRING "Folder for the Python package, relative to the prefix")
set(folder ${STILES_PYTHON_DIR})
if(NOT folder)
  set(folder lib/python3/dist-packages)
  execute_process(
    COMMAND /usr/bin/python3 -c
            "import site; print(*site.getsitepackages(), site.getusersitepackages(), sep=';', end='')"
    OUTPUT_VARIABLE sites ERROR_QUIET)
  foreach(site IN LISTS sites)
    file(RELATIVE_PATH beneath ${CMAKE_INSTALL_PREFIX} ${site})
    if(beneath MATCHES "^lib")
      set(folder ${beneath})
      break()
    endif()
  endforeach()
endif()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/python/stiles DESTINATION ${folder}
        PATTERN __pycache__ EXCLUDE)

# The program finds it in an installation, wherever that is moved, or in the checkout.
include(GNUInstallDirs)
cmake_path(ABSOLUTE_PATH folder BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${folder})
set_source_files_properties(
  figures.cpp PROPERTIES COMPILE_DEFINITIONS
  "STILES_PYTHON_FROM_BIN=\"${from_bin}\";STILES_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\"")
