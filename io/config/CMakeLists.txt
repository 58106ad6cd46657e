stiles_library(config PUBLIC stiles::io stiles::stars stiles::iles stiles::twin yaml-cpp)

# The shipped configurations are compiled in, so that the program works wherever it is moved.
file(GLOB configs CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/*.yaml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${configs})
set(entries "")
foreach(config IN LISTS configs)
  cmake_path(GET config STEM LAST_ONLY name)
  file(READ ${config} text)
  string(APPEND entries "{\"${name}\", R\"yaml(${text})yaml\"},\n")
endforeach()
file(CONFIGURE OUTPUT shipped_configs.inc CONTENT "@entries@" @ONLY)
target_include_directories(stiles_config PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
