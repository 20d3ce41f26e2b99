foreach(subject crypto daemons)
  file(GLOB sources CONFIGURE_DEPENDS ${subject}/*.cpp)
  add_executable(bench_${subject} ${sources})
  verip_unify(bench_${subject} 16 ${sources})
  target_include_directories(bench_${subject} PRIVATE ${PROJECT_SOURCE_DIR})
endforeach()

target_link_libraries(bench_crypto PRIVATE verip::crypto benchmark::benchmark fmt::fmt
                                           OpenSSL::Crypto PkgConfig::sodium)
target_link_libraries(bench_daemons PRIVATE verip::lab verip::topology)
add_dependencies(bench_daemons veripd)
