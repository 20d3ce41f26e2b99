# Read by find_package(verip). The library is static, so its users link what it builds on.
include(CMakeFindDependencyMacro)
find_dependency(OpenSSL 3 COMPONENTS Crypto)
find_dependency(PkgConfig)
pkg_check_modules(sodium QUIET IMPORTED_TARGET libsodium)
if(NOT sodium_FOUND)
  set(verip_FOUND FALSE)
  set(verip_NOT_FOUND_MESSAGE "verip::crypto needs libsodium, which pkg-config did not find")
  return()
endif()

include(${CMAKE_CURRENT_LIST_DIR}/verip-targets.cmake)
