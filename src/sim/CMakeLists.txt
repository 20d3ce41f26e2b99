verip_folder(sim USES formats attack ALONE heap_meter.cpp)
