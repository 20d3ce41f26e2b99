verip_folder(manifest USES document wire)
