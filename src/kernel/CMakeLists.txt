verip_folder(kernel USES os wire ALONE capture.cpp link_info.cpp PRIVATE PkgConfig::pcap PkgConfig::mnl)
