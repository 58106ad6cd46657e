# Read by CPack.
if(CPACK_STILES_ARCH STREQUAL native)
  message(FATAL_ERROR "This build is for this processor alone, and would crash on others. "
                      "Use scripts/package.sh, or configure with -DSTILES_ARCH=x86-64-v2.")
endif()
