# How every target of the project is compiled.
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

function(stiles_compile_options target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -fno-math-errno
                         $<$<BOOL:${STILES_WERROR}>:-Werror>)
  # Public, because the vector width fixes the padding of a Field.
  if(STILES_ARCH)
    target_compile_options(${target} PUBLIC -march=${STILES_ARCH})
  endif()
endfunction()

# stiles_library(NAME [PUBLIC deps...] [PRIVATE deps...]): the sources of the current folder, as
# the target stiles::NAME.
function(stiles_library name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_library(stiles_${name} STATIC ${sources})
  add_library(stiles::${name} ALIAS stiles_${name})
  target_include_directories(stiles_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_link_libraries(stiles_${name} ${ARGN})
  stiles_compile_options(stiles_${name})
  set_property(GLOBAL APPEND PROPERTY stiles_libraries stiles_${name})
endfunction()
