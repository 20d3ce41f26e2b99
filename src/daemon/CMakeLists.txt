verip_folder(daemon USES config control PRIVATE Threads::Threads)

add_executable(veripd main.cpp)
target_link_libraries(veripd PRIVATE verip::daemon)
