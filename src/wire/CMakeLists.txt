verip_folder(wire USES base primitives)
