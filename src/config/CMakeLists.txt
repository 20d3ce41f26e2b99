verip_folder(config USES defence os)
