verip_folder(defence USES router)
