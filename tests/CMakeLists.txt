find_package(GTest REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
include(GoogleTest)

function(discover_tests target)
  gtest_discover_tests(${target} ${ARGN} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                       PROPERTIES TIMEOUT 600)
endfunction()

# Further arguments are added to its environment.
function(add_script_test script)
  cmake_path(GET script STEM name)
  cmake_path(ABSOLUTE_PATH script)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${script})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600 ENVIRONMENT "BRITTON=$<TARGET_FILE:britton_cli>;${ARGN}")
endfunction()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(britton_support OBJECT ${support_sources} fuzz/targets.cpp)
unite(britton_support)
target_link_libraries(britton_support PUBLIC britton_host)
# Tests spend their time in the library, and compile three times as fast like this.
if(NOT BRITTON_SANITIZE MATCHES fuzzer)
  target_compile_options(britton_support PUBLIC -O0)
endif()

# Only a build with clang and the sanitizer fuzzer-no-link can link this.
add_executable(britton_fuzz EXCLUDE_FROM_ALL fuzz/main.cpp)
target_link_libraries(britton_fuzz PRIVATE britton_support britton_runtime -fsanitize=fuzzer)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS fuzz/*_test.cpp host/*_test.cpp kernels/*_test.cpp)
if(BRITTON_SANITIZE STREQUAL thread)
  list(FILTER test_sources INCLUDE REGEX "/(batch|baumslag|search|survey|tbb|tree)_test.cpp$")  # The others use one thread.
elseif(BRITTON_SANITIZE)
  list(FILTER test_sources EXCLUDE REGEX "/tbb_test.cpp$")  # The strict launcher runs the same cases.
endif()
add_executable(britton_tests ${test_sources})
unite(britton_tests ALONE strict_test.cpp tbb_test.cpp)
target_link_libraries(britton_tests PRIVATE britton_support britton_runtime GTest::gmock_main)
target_compile_definitions(britton_tests PRIVATE BRITTON_SOURCE="${PROJECT_SOURCE_DIR}")
# Under a sanitizer, a process for each test would spend a third of its time starting.
if(BRITTON_TEST_SHARDS GREATER 0)
  math(EXPR last "${BRITTON_TEST_SHARDS} - 1")
  foreach(shard RANGE ${last})
    add_test(NAME shard_${shard} COMMAND britton_tests --gtest_brief=1)
    set_tests_properties(shard_${shard} PROPERTIES TIMEOUT 900
                         ENVIRONMENT "GTEST_TOTAL_SHARDS=${BRITTON_TEST_SHARDS};GTEST_SHARD_INDEX=${shard}")
  endforeach()
else()
  discover_tests(britton_tests)
endif()

# The public names clash with those of detail, so these have a program of their own.
file(GLOB outside_sources CONFIGURE_DEPENDS api/*.cpp combinations/*.cpp)
add_executable(britton_api_tests ${outside_sources})
unite(britton_api_tests)
target_include_directories(britton_api_tests PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_definitions(britton_api_tests PRIVATE BRITTON_PROGRAM="$<TARGET_FILE:britton_cli>"
  BRITTON_INTERPRETED="$<$<BOOL:${BRITTON_CUDA}>:${PROJECT_BINARY_DIR}/britton-interpreted>")
add_dependencies(britton_api_tests britton_cli)
target_compile_options(britton_api_tests PRIVATE -O0)
target_link_libraries(britton_api_tests PRIVATE britton::britton GTest::gmock_main)
discover_tests(britton_api_tests)

file(GLOB program_tests CONFIGURE_DEPENDS tools/test_*.py)
foreach(script IN LISTS program_tests)
  add_script_test(${script} BRITTON_SANITIZE=${BRITTON_SANITIZE})
endforeach()

include(device/tests.cmake)
