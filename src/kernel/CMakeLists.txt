verip_folder(kernel USES os wire ALONE capture.cpp PRIVATE PkgConfig::pcap PkgConfig::mnl)
