verip_folder(formats USES daemon PRIVATE pugixml::pugixml yaml-cpp)
