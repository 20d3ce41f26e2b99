verip_folder(daemon USES defence platform)

add_executable(veripd main.cpp)
target_link_libraries(veripd PRIVATE verip::daemon)
