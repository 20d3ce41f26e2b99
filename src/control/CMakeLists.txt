verip_folder(control USES kernel)
