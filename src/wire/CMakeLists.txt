verip_folder(wire USES base crypto)
