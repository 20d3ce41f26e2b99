if(VERIP_PUBLISHED_DEFENCES)
  verip_folder(defence USES router sensor crypto)
else()
  verip_folder(defence USES router WITHOUT published)
endif()
set_source_files_properties(registry.cpp PROPERTIES COMPILE_DEFINITIONS
                            VERIP_PUBLISHED_DEFENCES=$<BOOL:${VERIP_PUBLISHED_DEFENCES}>)
