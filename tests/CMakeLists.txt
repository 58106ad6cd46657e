find_package(Catch2 REQUIRED)
set(STILES_PYTHON /usr/bin/python3 CACHE FILEPATH "Python with pytest, h5py and xarray")
option(STILES_UNITY_TESTS "Compile each folder of tests as one file, which is faster from scratch")

# Each subfolder of C++ tests is one library's; all link into one program.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
if(STILES_SANITIZE)
  # The program's tests reach the other folders' code in less time.
  list(FILTER sources INCLUDE REGEX "/tests/(core|elliptic|fourier|mpdata)/[^/]*$")
endif()
add_executable(stiles_tests main.cpp ${sources})
get_property(libraries GLOBAL PROPERTY stiles_libraries)
target_link_libraries(stiles_tests PRIVATE Catch2::Catch2 PkgConfig::PETSC ${libraries})
stiles_compile_options(stiles_tests)

# The work is done in the libraries, and Catch2's macros are slow to optimise.
target_compile_options(stiles_tests PRIVATE $<$<CONFIG:Release>:-O1>)
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0 SKIP_UNITY_BUILD_INCLUSION ON)
set_target_properties(stiles_tests PROPERTIES UNITY_BUILD_MODE GROUP)
if(STILES_UNITY_TESTS)
  set_target_properties(stiles_tests PROPERTIES UNITY_BUILD ON)
endif()
foreach(source IN LISTS sources)
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME folder)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
endforeach()

# Here for the warnings and clang-tidy; test_install.py builds it as a user would, and runs it.
add_library(stiles_example OBJECT ../examples/advect/advect.cpp)
target_link_libraries(stiles_example PRIVATE stiles::mpdata)
stiles_compile_options(stiles_example)

# Open MPI needs leave to run as root, and on more ranks than cores.
set(environment
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1
    STILES=${PROJECT_BINARY_DIR}/stiles PYTHONDONTWRITEBYTECODE=1
    "CMAKE_GENERATOR=${CMAKE_GENERATOR}")
if(STILES_SANITIZE)
  # A finding must not pass for a failure that a test expects. MPI and PETSc leak, and their own
  # threads cannot be judged, since they are not instrumented.
  set(fatal halt_on_error=1:exitcode=66)
  list(APPEND environment ASAN_OPTIONS=${fatal}:detect_leaks=0:handle_abort=1
       UBSAN_OPTIONS=${fatal}:print_stacktrace=1
       TSAN_OPTIONS=${fatal}:ignore_noninstrumented_modules=1:atexit_sleep_ms=0)
endif()

function(stiles_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  # An mpirun that ends removes its temporary folder, even if another is just starting to use it.
  set(own_folder OMPI_MCA_orte_tmpdir_base=${CMAKE_CURRENT_BINARY_DIR}/mpirun/${name})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment};${own_folder}" TIMEOUT 600)
endfunction()

# Catch2 3 fails by itself if no test matches, and does not know the flag.
if(Catch2_VERSION VERSION_LESS 3)
  set(fail_without_tests --warn NoTests)
endif()

function(stiles_mpi_test ranks tags)
  stiles_test(mpi_${ranks} ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
              $<TARGET_FILE:stiles_tests> ${tags} ${fail_without_tests})
  set_tests_properties(mpi_${ranks} PROPERTIES PROCESSORS 2)
endfunction()

function(stiles_cli_test script)
  cmake_path(GET script STEM name)
  stiles_test(cli_${name} ${STILES_PYTHON} -m pytest -q -p no:cacheprovider
              ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${ARGN})
endfunction()

if(STILES_SANITIZE STREQUAL thread)
  stiles_test(cpp stiles_tests [threads] ${fail_without_tests})
  stiles_mpi_test(2 [mpi][threads])
  stiles_cli_test(cli/test_threads.py -k under_stress)
elseif(STILES_SANITIZE)
  stiles_test(cpp stiles_tests [mpi],[threads] ${fail_without_tests})
  stiles_mpi_test(4 [mpi])
  stiles_cli_test(cli/test_threads.py -k under_stress)
  # Each solver and output, the analysis, and the readers of what users bring.
  foreach(name run grid scalars means from config initial_file saved_series star_files
               magnetic_analysis)
    stiles_cli_test(cli/test_${name}.py)
  endforeach()
else()
  stiles_test(cpp stiles_tests)
  foreach(ranks 2 3 4 6)
    stiles_mpi_test(${ranks} [mpi])
  endforeach()
  file(GLOB scripts RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS
       cli/test_*.py cli/*_test.py)
  foreach(script IN LISTS scripts)
    stiles_cli_test(${script})
  endforeach()
endif()
