verip_folder(import USES config)
