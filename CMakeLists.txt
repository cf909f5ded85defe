cmake_minimum_required(VERSION 3.25)
project(britton VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "The word problem in groups whose answers cannot be written out")

include(tools/cmake/cuda_support.cmake)

option(BRITTON_CUDA "Build the CUDA engine" ${cuda_is_useful})
option(BRITTON_TESTS "Build the tests" OFF)
option(BRITTON_BENCH "Build the benchmarks" OFF)
option(BRITTON_WERROR "Treat warnings as errors" OFF)
option(BRITTON_UNITY "Compile many files as one unit, which halves the time of a whole build" ON)
set(BRITTON_TEST_SHARDS 0 CACHE STRING "How many processes share the unit tests; 0 is one for each test")
set(BRITTON_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_CUDA_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_COMPILE_WARNING_AS_ERROR ${BRITTON_WERROR})
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wpedantic;-Wshadow;-Wconversion>")
# The readers compare bytes as x86 does. On ARM a char has no sign by default.
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-fsigned-char>" "$<$<COMPILE_LANGUAGE:CUDA>:-Xcompiler=-fsigned-char>")
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 reports overlapping copies inside std::string that cannot happen.
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-Wno-restrict>")
endif()
cmake_host_system_information(RESULT mebibytes QUERY TOTAL_PHYSICAL_MEMORY)
if(mebibytes GREATER 7000)
  # GCC then seldom stops to collect its garbage, which saves a twentieth of its time, but takes up to 2 GB a unit.
  add_compile_options("$<$<COMPILE_LANG_AND_ID:CXX,GNU>:--param=ggc-min-heapsize=1000000>")
endif()
if(BRITTON_SANITIZE)
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-fsanitize=${BRITTON_SANITIZE};-fno-sanitize-recover=all;-D_GLIBCXX_ASSERTIONS>")
  add_link_options(-fsanitize=${BRITTON_SANITIZE})
endif()

find_program(BRITTON_CCACHE ccache)
foreach(language CXX CUDA)
  if(BRITTON_CCACHE AND NOT DEFINED CMAKE_${language}_COMPILER_LAUNCHER
     AND NOT DEFINED ENV{CMAKE_${language}_COMPILER_LAUNCHER})
    set(CMAKE_${language}_COMPILER_LAUNCHER ${BRITTON_CCACHE})
  endif()
endforeach()

find_package(PkgConfig REQUIRED)
pkg_check_modules(GMP REQUIRED IMPORTED_TARGET gmpxx)
pkg_check_modules(HIGHWAY REQUIRED libhwy)
pkg_check_modules(PACKERS REQUIRED IMPORTED_TARGET liblzma libzstd zlib)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_package(Threads REQUIRED)
find_package(tsl-robin-map REQUIRED)

if(BRITTON_CUDA)
  include(tools/cmake/cuda.cmake)
endif()
include(tools/cmake/units.cmake)

add_library(britton_headers INTERFACE)
target_include_directories(britton_headers INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_definitions(britton_headers INTERFACE BRITTON_VERSION="${PROJECT_VERSION}")
target_link_libraries(britton_headers
  INTERFACE fmt::fmt PkgConfig::GMP PkgConfig::PACKERS TBB::tbb Threads::Threads tsl::robin_map)

# The largest units come first, so that no core waits for one of them at the end.
file(GLOB_RECURSE host_sources CONFIGURE_DEPENDS host/*.cpp)
list(FILTER host_sources EXCLUDE REGEX "/host/(api/[^/]*|tree/(no_cuda|strict|tbb).cpp)$")
add_host_unit(cold COLD
  "automata/(generator_search|structure_file)" base/digest "batch/(crew|input|pipeline|resumption|warden)"
  "counting/(geodesics|series)" families/recognition groups/cancellation
  "families/baumslag/(affine_|central_powers|cyclic_residues|fractions|series_division|solitar_chain|solitar_lengths)"
  "query/(audition|byte_stage|catalogue|engines|stages|survey)" syntax/dot/ syntax/presentations/
  "tree/(device|engine|known_answers|scaling)" "search/finite/(finite_group|solver)"
  "search/presented/(abelian|presented|profile|proofs|quotient_methods|search|turns|word_methods)"
  "search/hyperbolic/(automorphisms|axes|conjugacy|integer_problems|knapsack|solver|torsion)")
add_host_unit(reading HOT batch/worker batch/records io/lines query/queries query/line_stages syntax/)
add_host_unit(searches WARM search/[a-z]+/ grammar/ families/magnus/)
add_host_unit(automata WARM automata/ counting/)
add_host_unit(queries WARM batch/ io/ query/ tree/ families/baumslag/[a-z_]*conjugacy)
add_host_unit(families HOT families/[a-z]+/ groups/)
add_host_unit(numbers HOT ".*")

# Only one object depends on whether CUDA is built, so that turning it on compiles nothing again.
add_library(britton_launchers OBJECT host/tree/tbb.cpp)
optimise(britton_launchers HOT)
target_link_libraries(britton_launchers PRIVATE britton_headers)
add_library(britton_strict OBJECT host/tree/strict.cpp)
optimise(britton_strict COLD)
target_link_libraries(britton_strict PRIVATE britton_headers)
add_library(britton_runtime INTERFACE)
if(BRITTON_CUDA)
  target_sources(britton_launchers PRIVATE host/tree/cuda.cu)
  target_compile_options(britton_launchers PRIVATE
    "$<$<COMPILE_LANGUAGE:CUDA>:--extended-lambda;--Werror=cross-execution-space-call;-Xcompiler=-Wall,-Wextra>"
    "$<$<COMPILE_LANGUAGE:CUDA>:-Xptxas=--warn-on-spills>")
  target_link_libraries(britton_runtime INTERFACE $<LINK_ONLY:CUDA::cudart_static> ${CMAKE_DL_LIBS})
else()
  target_sources(britton_launchers PRIVATE host/tree/no_cuda.cpp)
endif()

# Whatever links this also needs britton_runtime, or the tests' interpreter in its place.
add_library(britton_host STATIC)
# Of two copies of an inline function the linker keeps the first, so the colder units come later.
target_link_libraries(britton_host PUBLIC britton_headers
  PRIVATE britton_launchers ${HOT_units} ${WARM_units} ${COLD_units} britton_strict)

file(GLOB api_sources CONFIGURE_DEPENDS host/api/*.cpp)
add_library(britton SHARED ${api_sources})
unite(britton)
add_library(britton::britton ALIAS britton)
target_sources(britton PUBLIC FILE_SET HEADERS BASE_DIRS host/api FILES host/api/britton/britton.hpp)
target_compile_features(britton PUBLIC cxx_std_20)
target_link_libraries(britton PRIVATE britton_host britton_runtime)
set_target_properties(britton PROPERTIES SOVERSION 1)

file(GLOB cli_sources CONFIGURE_DEPENDS tools/cli/*.cpp)
add_library(britton_commands OBJECT ${cli_sources})
unite(britton_commands)
target_compile_options(britton_commands PRIVATE "$<$<CONFIG:Release>:-Og>")
target_link_libraries(britton_commands PRIVATE britton_headers CLI11::CLI11)
add_executable(britton_cli)
add_executable(britton::cli ALIAS britton_cli)
set_target_properties(britton_cli PROPERTIES OUTPUT_NAME britton EXPORT_NAME cli)
target_link_libraries(britton_cli PRIVATE britton_commands britton_host britton_runtime)

if(PROJECT_IS_TOP_LEVEL)
  include(tools/package/install.cmake)
endif()
if(BRITTON_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(BRITTON_BENCH)
  add_subdirectory(bench)
endif()
