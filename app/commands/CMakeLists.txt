stiles_library(commands PUBLIC stiles::study stiles::report PRIVATE CLI11::CLI11)

add_executable(stiles main.cpp)
target_link_libraries(stiles PRIVATE stiles::commands)
stiles_compile_options(stiles)
set_target_properties(stiles PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
