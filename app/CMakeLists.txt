stiles_library(app PUBLIC stiles::io PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)

add_executable(stiles main.cpp)
target_link_libraries(stiles PRIVATE stiles::app)
stiles_compile_options(stiles)
set_target_properties(stiles PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Where the figures' scripts are: in an installation, wherever it is moved, or in the checkout.
include(GNUInstallDirs)
file(RELATIVE_PATH data ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/stiles)
set_source_files_properties(figures.cpp PROPERTIES COMPILE_DEFINITIONS
                            "STILES_DATA_FROM_BIN=\"${data}\";STILES_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\"")
