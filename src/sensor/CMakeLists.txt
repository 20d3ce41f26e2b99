verip_folder(sensor USES router)
