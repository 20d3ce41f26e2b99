cmake_minimum_required(VERSION 3.25)
project(verip VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "A RIP router that checks what its neighbours tell it")

# A project that fetches this one gets the library, and needs none of the programs' dependencies.
if(NOT PROJECT_IS_TOP_LEVEL)
  add_subdirectory(src/crypto)
  return()
endif()

option(VERIP_TESTS "Build the tests and benchmarks" OFF)
option(VERIP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(VERIP_FUZZ "Build the libFuzzer program; needs Clang, VERIP_TESTS and VERIP_SANITIZE" OFF)
option(VERIP_UNIFY "Compile a directory's sources together; see cmake/folder.cmake" ON)
option(VERIP_WERROR "Treat compiler warnings as errors" OFF)

include(cmake/toolchain.cmake)
include(cmake/dependencies.cmake)
include(cmake/folder.cmake)

# A folder may include only from those before it.
foreach(folder base crypto wire network router sensor defence platform daemon formats attack sim lab
               report cli)
  add_subdirectory(src/${folder})
endforeach()
add_subdirectory(packaging)

if(VERIP_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
