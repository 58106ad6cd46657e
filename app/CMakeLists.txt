stiles_library(app PUBLIC stiles::run_files stiles::initial PRIVATE nlohmann_json::nlohmann_json)
