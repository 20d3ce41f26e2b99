verip_folder(attack USES defence)
