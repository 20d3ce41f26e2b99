verip_folder(lab USES sim PRIVATE PkgConfig::mnl)
