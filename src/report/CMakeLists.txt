verip_folder(report USES lab)
