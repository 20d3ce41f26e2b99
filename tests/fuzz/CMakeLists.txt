file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.cpp)
add_library(fuzz_targets STATIC ${sources})
verip_unify(fuzz_targets 16 ${sources})
target_link_libraries(fuzz_targets PUBLIC test_support)
# See defences_target.cpp.
target_link_options(fuzz_targets INTERFACE LINKER:--wrap=crypto_sign_verify_detached)

if(VERIP_FUZZ)
  add_executable(fuzzer main.cpp)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
else()
  # So that every build compiles and lints it.
  add_library(fuzzer OBJECT main.cpp)
endif()
target_link_libraries(fuzzer PRIVATE fuzz_targets)
