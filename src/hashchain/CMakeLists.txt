verip_folder(crypto PRIVATE OpenSSL::Crypto PkgConfig::sodium)
# Users link one archive, so it holds ../crypto's objects too.
target_sources(verip_crypto PRIVATE $<TARGET_OBJECTS:verip_primitives>)
set(public_headers ${VERIP_ROOT}/src/crypto/include/ ${VERIP_ROOT}/src/hashchain/include/)
target_include_directories(verip_crypto PUBLIC "$<BUILD_INTERFACE:${public_headers}>")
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
install(DIRECTORY ${public_headers} TYPE INCLUDE)
install(EXPORT verip-targets NAMESPACE verip:: DESTINATION ${package_directory})
install(FILES verip-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/verip-config-version.cmake
        DESTINATION ${package_directory})
