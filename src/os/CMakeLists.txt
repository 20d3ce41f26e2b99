verip_folder(os USES document primitives ALONE command_line.cpp PRIVATE PkgConfig::cap CLI11::CLI11)
set_source_files_properties(command_line.cpp PROPERTIES COMPILE_DEFINITIONS
                            VERIP_VERSION="${PROJECT_VERSION}")
