find_package(GTest REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
include(GoogleTest)

file(GLOB test_sources CONFIGURE_DEPENDS support/*.cpp host/*.cpp kernels/*.cpp)
add_executable(britton_tests ${test_sources})
unite_by_folder(britton_tests ALONE strict_test.cpp tbb_test.cpp)
target_link_libraries(britton_tests PRIVATE britton_host britton_thrust GTest::gmock_main)
target_compile_definitions(britton_tests PRIVATE BRITTON_SOURCE="${PROJECT_SOURCE_DIR}")
# Tests spend their time in the library, and compile three times as fast like this.
target_compile_options(britton_tests PRIVATE -O0)
gtest_discover_tests(britton_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 600)

file(GLOB program_tests CONFIGURE_DEPENDS tools/test_*.py)
foreach(script IN LISTS program_tests)
  cmake_path(GET script STEM name)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${script})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT BRITTON=$<TARGET_FILE:britton_cli> TIMEOUT 600)
endforeach()
