verip_folder(platform USES router ALONE command_line.cpp capture.cpp
             PRIVATE PkgConfig::pcap PkgConfig::mnl PkgConfig::cap CLI11::CLI11)
target_compile_definitions(verip_platform PRIVATE VERIP_VERSION="${PROJECT_VERSION}")
