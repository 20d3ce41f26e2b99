verip_folder(scenario USES attack config)
