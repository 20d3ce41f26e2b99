cmake_minimum_required(VERSION 3.25)
get_filename_component(repository ../.. ABSOLUTE)

# This folder and ../hashchain make up the installable library. They build on nothing else of ours,
# so `cmake -S src/crypto` and FetchContent build the two alone.
if(NOT CMAKE_SOURCE_DIR STREQUAL repository)
  set(is_library_alone TRUE)
  file(STRINGS ${repository}/CMakeLists.txt declaration REGEX "^project")
  string(REGEX MATCH "[0-9.]+" version "${declaration}")
  project(verip VERSION ${version} LANGUAGES CXX)

  option(VERIP_TESTS "Build the library's tests" OFF)
  option(VERIP_UNIFY "Compile each directory's sources together, as a unity build" ON)
  include(${repository}/cmake/toolchain.cmake)
  include(${repository}/cmake/folder.cmake)
  find_package(OpenSSL 3 REQUIRED COMPONENTS Crypto)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(sodium REQUIRED IMPORTED_TARGET libsodium)
endif()

# The name verip::crypto belongs to the installable library.
verip_folder(primitives PRIVATE OpenSSL::Crypto PkgConfig::sodium)
target_include_directories(verip_primitives PUBLIC include)
set_target_properties(verip_primitives PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(verip_primitives PRIVATE -fno-semantic-interposition)

if(is_library_alone)
  add_subdirectory(../hashchain hashchain)
  if(VERIP_TESTS)
    find_package(GTest REQUIRED)
    add_subdirectory(${repository}/tests/unit/crypto tests)
  endif()
endif()
