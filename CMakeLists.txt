cmake_minimum_required(VERSION 3.25)
project(verip VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "A RIP router that checks what its neighbours tell it")

# A project that fetches this one gets the library, and needs none of the programs' dependencies.
if(NOT PROJECT_IS_TOP_LEVEL)
  add_subdirectory(src/crypto)
  return()
endif()

include(CMakeDependentOption)
option(VERIP_PUBLISHED_DEFENCES "Build the papers' defences, besides topology and strict" ON)
cmake_dependent_option(VERIP_RESEARCH "Build verip-research: the simulator, the lab and the studies"
                       ON VERIP_PUBLISHED_DEFENCES OFF)
option(VERIP_TESTS "Build the tests and benchmarks" OFF)
option(VERIP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(VERIP_FUZZ "Build the libFuzzer program; needs Clang, VERIP_TESTS and VERIP_SANITIZE" OFF)
option(VERIP_UNIFY "Compile each directory's sources together, as a unity build" ON)
option(VERIP_WERROR "Treat compiler warnings as errors" OFF)
if(VERIP_TESTS AND NOT VERIP_RESEARCH)
  message(FATAL_ERROR "VERIP_TESTS needs VERIP_RESEARCH and VERIP_PUBLISHED_DEFENCES.")
endif()

include(cmake/toolchain.cmake)
include(cmake/folder.cmake)
include(cmake/dependencies.cmake)

# A folder may use only those before it. scripts/lint holds its includes to the USES that it states.
foreach(folder base document crypto hashchain wire manifest router sensor defence
               os config kernel control daemon import cli)
  add_subdirectory(src/${folder})
endforeach()
if(VERIP_RESEARCH)
  foreach(folder topology attack scenario sim lab study papers report cli)
    add_subdirectory(research/${folder})
  endforeach()
endif()
add_subdirectory(packaging)

if(VERIP_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
