verip_folder(cli USES control import sensor)

add_executable(verip main.cpp)
target_link_libraries(verip PRIVATE verip::cli)
