find_package(benchmark REQUIRED)

foreach(subject crypto daemons)
  file(GLOB sources CONFIGURE_DEPENDS ${subject}/*.cpp)
  verip_unify(sources ${PROJECT_SOURCE_DIR} 16 ${sources})
  add_executable(bench_${subject} ${sources})
  target_include_directories(bench_${subject} PRIVATE ${PROJECT_SOURCE_DIR})
endforeach()

target_link_libraries(bench_crypto PRIVATE verip::crypto benchmark::benchmark fmt::fmt
                                           OpenSSL::Crypto PkgConfig::sodium)
target_link_libraries(bench_daemons PRIVATE verip::report)
add_dependencies(bench_daemons veripd)
