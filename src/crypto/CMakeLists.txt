# It builds on no other folder, so that it can be built and installed alone: cmake -S src/crypto
cmake_minimum_required(VERSION 3.25)
get_filename_component(repository ../.. ABSOLUTE)

if(NOT CMAKE_SOURCE_DIR STREQUAL repository)
  file(STRINGS ${repository}/CMakeLists.txt declaration REGEX "^project")
  string(REGEX MATCH "[0-9.]+" version "${declaration}")
  project(verip VERSION ${version} LANGUAGES CXX)

  option(VERIP_TESTS "Build the library's tests" OFF)
  set(VERIP_UNIFY ON)
  include(${repository}/cmake/toolchain.cmake)
  include(${repository}/cmake/folder.cmake)
  find_package(OpenSSL 3 REQUIRED COMPONENTS Crypto)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(sodium REQUIRED IMPORTED_TARGET libsodium)
  if(VERIP_TESTS)
    find_package(GTest REQUIRED)
    add_subdirectory(${repository}/tests/unit/crypto tests)
  endif()
endif()

verip_folder(crypto PRIVATE OpenSSL::Crypto PkgConfig::sodium)
if(NOT CMAKE_PROJECT_NAME STREQUAL verip)
  set_property(TARGET verip_crypto PROPERTY INTERFACE_INCLUDE_DIRECTORIES)  # Hides our own headers.
endif()
target_include_directories(verip_crypto PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(verip_crypto PUBLIC cxx_std_20)
set_target_properties(verip_crypto PROPERTIES EXPORT_NAME crypto POSITION_INDEPENDENT_CODE ON)
# Otherwise position-independent code could not inline its own functions.
target_compile_options(verip_crypto PRIVATE -fno-semantic-interposition)

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME library)
set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/verip)
write_basic_package_version_file(verip-config-version.cmake COMPATIBILITY SameMajorVersion)
install(TARGETS verip_crypto EXPORT verip-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/ TYPE INCLUDE)
install(EXPORT verip-targets NAMESPACE verip:: DESTINATION ${package_directory})
install(FILES verip-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/verip-config-version.cmake
        DESTINATION ${package_directory})
