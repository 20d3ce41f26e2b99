verip_folder(lab USES scenario daemon PRIVATE PkgConfig::mnl)
