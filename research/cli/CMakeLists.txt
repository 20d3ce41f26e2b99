verip_folder(research_cli USES cli report)

add_executable(verip-research main.cpp)
target_link_libraries(verip-research PRIVATE verip::research_cli)
