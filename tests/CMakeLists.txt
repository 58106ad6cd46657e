find_package(Catch2 REQUIRED)

# Each subfolder of C++ tests is one library's; all link into one program. Cases tagged [mpi] run
# on several ranks as well.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(stiles_tests main.cpp ${sources})
target_link_libraries(stiles_tests PRIVATE Catch2::Catch2)
foreach(library physics io app)
  if(TARGET stiles::${library})
    target_link_libraries(stiles_tests PRIVATE stiles::${library})
  endif()
endforeach()
stiles_compile_options(stiles_tests)
