stiles_library(io PUBLIC stiles::core)
target_compile_definitions(stiles_io PRIVATE STILES_VERSION="${PROJECT_VERSION}")
