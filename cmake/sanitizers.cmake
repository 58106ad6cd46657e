# STILES_SANITIZE, for all targets.
if(NOT STILES_SANITIZE)
  return()
elseif(NOT CMAKE_BUILD_TYPE STREQUAL Debug)
  message(FATAL_ERROR "STILES_SANITIZE needs CMAKE_BUILD_TYPE=Debug, in which new fields hold NaN.")
elseif(STILES_SANITIZE STREQUAL address)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  # The checks that are left out would keep the kernels' packs out of the registers.
  add_compile_options(${sanitizers} -fno-sanitize=null,alignment,pointer-overflow,object-size,vptr
                      -fno-sanitize-address-use-after-scope -D_GLIBCXX_ASSERTIONS)
elseif(STILES_SANITIZE STREQUAL thread)
  set(sanitizers -fsanitize=thread)
  add_compile_options(${sanitizers})
else()
  message(FATAL_ERROR "STILES_SANITIZE must be address or thread, not ${STILES_SANITIZE}.")
endif()
set(CMAKE_CXX_FLAGS_DEBUG "-O1 -g1")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
# In a unity build, GCC takes the sources for headers.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
add_link_options(${sanitizers})
