verip_folder(study USES sim)
