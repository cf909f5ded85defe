# How sources are joined into units, and how hard each unit is optimised.
#
# A unit takes seconds to read its headers, so there are few. With few cores there is only one for each heat, and so
# no two files of one heat may use the same local name.

include(ProcessorCount)
ProcessorCount(cores)

# Makes one unit of a target's sources. Those named ALONE keep a unit each: they choose a launcher or instructions by
# a macro, or are slow to compile.
function(unite target)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" ALONE)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${BRITTON_UNITY} UNITY_BUILD_MODE GROUP)
  # GCC takes a source that is included for a header, and then objects to its local types.
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>")
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source FILENAME name)
    if(NOT name IN_LIST given_ALONE)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP all)
    endif()
  endforeach()
endfunction()

# In a release build only. HOT is for the inner loops of a verdict, and COLD for code that runs once for a group or a
# run, or only hands work on. With -O1 that takes half as long to compile.
function(optimise target heat)
  set(HOT "")
  set(WARM -O2)
  set(COLD -O1)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC stops inlining in a large unit, which would cost a tenth of the speed.
    list(APPEND HOT --param=inline-unit-growth=200 --param=large-unit-insns=100000)
    # These passes take a tenth of the time, and find little in such code.
    set(idle -fno-thread-jumps -fno-ipa-modref)
    list(APPEND WARM ${idle} -fno-gcse -fno-ipa-icf -fno-schedule-insns2 -fno-expensive-optimizations)
    list(APPEND COLD ${idle} -fno-tree-pta -fno-tree-loop-optimize -fno-dse -fno-tree-dse)
  endif()
  target_compile_options(${target} PRIVATE "$<$<AND:$<COMPILE_LANGUAGE:CXX>,$<CONFIG:Release>>:${${heat}}>")
endfunction()

# Moves those of host_sources that match one of the patterns into a unit, and adds that to HOT_units, WARM_units or
# COLD_units.
function(add_host_unit name heat)
  set(sources ${host_sources})
  foreach(pattern IN LISTS ARGN)
    list(FILTER host_sources EXCLUDE REGEX "/host/(${pattern})[^/]*[.]cpp$")
  endforeach()
  list(REMOVE_ITEM sources "" ${host_sources})
  set(host_sources ${host_sources} PARENT_SCOPE)
  if(cores LESS 4)
    string(TOLOWER ${heat} name)
  endif()
  if(NOT TARGET britton_${name})
    add_library(britton_${name} OBJECT)
    optimise(britton_${name} ${heat})
    target_include_directories(britton_${name} SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIRS})
    target_link_libraries(britton_${name} PRIVATE britton_headers PkgConfig::XXHASH)
    set(${heat}_units ${${heat}_units} britton_${name} PARENT_SCOPE)
  endif()
  target_sources(britton_${name} PRIVATE ${sources})
  unite(britton_${name} ALONE common_spellings.cpp lane_stacks.cpp vectors.cpp)
endfunction()
