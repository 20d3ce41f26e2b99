verip_folder(network USES wire)
