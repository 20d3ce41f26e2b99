verip_folder(router USES manifest)
