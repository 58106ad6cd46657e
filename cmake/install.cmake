# cmake --install, and the Debian package.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/stiles)
foreach(library core mpdata)
  set_target_properties(stiles_${library} PROPERTIES EXPORT_NAME ${library})
  install(TARGETS stiles_${library} EXPORT stiles-targets
          INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/stiles)
  install(DIRECTORY ${library} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/stiles
          FILES_MATCHING PATTERN *.hpp)
endforeach()
install(EXPORT stiles-targets NAMESPACE stiles:: DESTINATION ${package_folder})
write_basic_package_version_file(stiles-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES cmake/stiles-config.cmake cmake/core_dependencies.cmake
              ${PROJECT_BINARY_DIR}/stiles-config-version.cmake DESTINATION ${package_folder})

if(NOT STILES_PROGRAM)
  return()
endif()

# Libraries from a cluster's modules are found again without them.
if(NOT DEFINED CMAKE_INSTALL_RPATH_USE_LINK_PATH)
  set_target_properties(stiles PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endif()
install(TARGETS stiles)
install(DIRECTORY configs examples DESTINATION ${CMAKE_INSTALL_DATADIR}/stiles)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md LICENSE CITATION.cff TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The stiles project" CACHE STRING "The Debian package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION
    "An anelastic code for stellar convection zones, with its MPDATA advection library.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "python3-h5py, python3-matplotlib, python3-netcdf4, python3-xarray, python3-yaml")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "ffmpeg, libfmt-dev, libopenmpi-dev, libxsimd-dev")
set(CPACK_STILES_ARCH ${STILES_ARCH})
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/require_portable.cmake)
include(CPack)
