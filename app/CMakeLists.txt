stiles_library(app PUBLIC stiles::run_files PRIVATE nlohmann_json::nlohmann_json)
