verip_folder(sim USES scenario ALONE heap_meter.cpp)
