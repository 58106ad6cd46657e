stiles_library(app PUBLIC stiles::io PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)

add_executable(stiles main.cpp)
target_link_libraries(stiles PRIVATE stiles::app)
stiles_compile_options(stiles)
set_target_properties(stiles PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
