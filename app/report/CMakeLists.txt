stiles_library(report PUBLIC stiles::cluster PRIVATE nlohmann_json::nlohmann_json)

# Where the figures' scripts are: in an installation, wherever it is moved, or in the checkout.
include(GNUInstallDirs)
file(RELATIVE_PATH data ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/stiles)
set_source_files_properties(figures.cpp PROPERTIES COMPILE_DEFINITIONS
                            "STILES_DATA_FROM_BIN=\"${data}\";STILES_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\"")
