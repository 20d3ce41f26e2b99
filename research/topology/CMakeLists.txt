verip_folder(topology USES manifest os PRIVATE pugixml::pugixml yaml-cpp)
