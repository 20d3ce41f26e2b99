verip_folder(sim USES formats attack)
