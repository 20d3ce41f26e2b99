verip_folder(lab USES sim)
