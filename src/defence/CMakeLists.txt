verip_folder(defence USES sensor)
