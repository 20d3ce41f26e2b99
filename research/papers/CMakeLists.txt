verip_folder(papers USES study topology)
