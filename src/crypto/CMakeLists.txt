# It builds on no other folder, so that it can be used alone.
verip_folder(crypto PRIVATE OpenSSL::Crypto PkgConfig::sodium)
