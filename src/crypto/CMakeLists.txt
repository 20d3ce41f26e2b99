# It builds on no other folder, so that it can be used alone.
verip_folder(crypto PRIVATE OpenSSL::Crypto PkgConfig::sodium)
target_include_directories(verip_crypto PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
