verip_folder(router USES network)
