if(NOT VERIP_PUBLISHED_DEFENCES)
  set(left_out WITHOUT published)
endif()
verip_folder(defence USES router sensor crypto ${left_out})
set_source_files_properties(registry.cpp PROPERTIES COMPILE_DEFINITIONS
                            VERIP_PUBLISHED_DEFENCES=$<BOOL:${VERIP_PUBLISHED_DEFENCES}>)
