verip_folder(cli USES report)

add_executable(verip main.cpp)
target_link_libraries(verip PRIVATE verip::cli)
