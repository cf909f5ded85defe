cmake_minimum_required(VERSION 3.25)
project(britton VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "The word problem in groups whose answers cannot be written out")

include(CheckLanguage)
check_language(CUDA)
if(CMAKE_CUDA_COMPILER)
  set(has_nvcc ON)
else()
  set(has_nvcc OFF)
endif()

option(BRITTON_CUDA "Build the CUDA engine" ${has_nvcc})
option(BRITTON_TESTS "Build the tests" OFF)
option(BRITTON_BENCH "Build the benchmarks" OFF)
option(BRITTON_WERROR "Treat warnings as errors" OFF)
set(BRITTON_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_COMPILE_WARNING_AS_ERROR ${BRITTON_WERROR})
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wpedantic;-Wshadow;-Wconversion>")
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 reports overlapping copies inside std::string that cannot happen.
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-Wno-restrict>")
endif()
if(BRITTON_SANITIZE)
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-fsanitize=${BRITTON_SANITIZE};-fno-sanitize-recover=all;-D_GLIBCXX_ASSERTIONS>")
  add_link_options(-fsanitize=${BRITTON_SANITIZE})
endif()

find_package(PkgConfig REQUIRED)
pkg_check_modules(GMP REQUIRED IMPORTED_TARGET gmpxx)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_package(Threads REQUIRED)
find_package(tsl-robin-map REQUIRED)
find_package(ZLIB REQUIRED)

# One binary must hold one version of Thrust: the toolkit's if CUDA is built, and else the system's.
add_library(britton_thrust INTERFACE)
target_compile_definitions(britton_thrust INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:THRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_TBB>")
if(BRITTON_CUDA)
  # The oldest that CUDA 13 knows. Its PTX is compiled on loading for every later device.
  set(CMAKE_CUDA_ARCHITECTURES 75 CACHE STRING "")
  enable_language(CUDA)
  if(NOT CMAKE_CUDA20_STANDARD_COMPILE_OPTION)  # CMake knows it from 3.25.2, and Debian 12 has 3.25.1.
    set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
    set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
  endif()
  set(CMAKE_CUDA_STANDARD 20)
  find_package(CUDAToolkit 12 REQUIRED)
  find_path(BRITTON_TOOLKIT_THRUST thrust/version.h PATHS ${CUDAToolkit_INCLUDE_DIRS} PATH_SUFFIXES cccl
            NO_DEFAULT_PATH REQUIRED)
  target_include_directories(britton_thrust SYSTEM INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:${BRITTON_TOOLKIT_THRUST}>")
else()
  find_path(BRITTON_SYSTEM_THRUST thrust/version.h REQUIRED)
  target_include_directories(britton_thrust SYSTEM INTERFACE ${BRITTON_SYSTEM_THRUST})
endif()

file(GLOB_RECURSE host_sources CONFIGURE_DEPENDS host/*.cpp)
add_library(britton_host STATIC ${host_sources})
target_include_directories(britton_host PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(britton_host PUBLIC BRITTON_VERSION="${PROJECT_VERSION}")
target_link_libraries(britton_host
  PUBLIC fmt::fmt PkgConfig::GMP TBB::tbb Threads::Threads tsl::robin_map ZLIB::ZLIB
  PRIVATE britton_thrust PkgConfig::XXHASH)
if(BRITTON_CUDA)
  target_sources(britton_host PRIVATE host/tree/cuda.cu)
  target_compile_definitions(britton_host PRIVATE BRITTON_HAS_CUDA)
  target_compile_options(britton_host PRIVATE
    "$<$<COMPILE_LANGUAGE:CUDA>:--extended-lambda;--Werror=cross-execution-space-call;-Xcompiler=-Wall,-Wextra>"
    "$<$<COMPILE_LANGUAGE:CUDA>:-Xptxas=--warn-on-spills>")
  target_link_libraries(britton_host PRIVATE CUDA::cudart_static CUDA::nvtx3)
endif()

file(GLOB cli_sources CONFIGURE_DEPENDS tools/cli/*.cpp)
add_executable(britton_cli ${cli_sources})
set_target_properties(britton_cli PROPERTIES OUTPUT_NAME britton)
target_link_libraries(britton_cli PRIVATE britton_host CLI11::CLI11)

if(BRITTON_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(BRITTON_BENCH)
  add_subdirectory(bench)
endif()
