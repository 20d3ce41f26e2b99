include(GoogleTest)

# What is under test is optimised; the tests themselves only need to compile quickly.
add_compile_options(-O0)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
verip_unify(test_support 16 ${support_sources})
# Relative to the programs, so that every checkout can use the same cached objects.
file(RELATIVE_PATH checkout ${CMAKE_RUNTIME_OUTPUT_DIRECTORY} ${PROJECT_SOURCE_DIR})
target_compile_definitions(test_support PRIVATE VERIP_CHECKOUT="${checkout}")
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC verip::research_cli GTest::gtest)

# unit/ calls the code directly, also under the sanitizers. system/ runs the real programs, long
# simulations, and daemons in network namespaces.
foreach(suite unit system)
  file(GLOB sources CONFIGURE_DEPENDS ${suite}/*.cpp)
  add_executable(${suite}_tests ${sources})
  verip_unify(${suite}_tests 4 ${sources})
  target_link_libraries(${suite}_tests PRIVATE test_support GTest::gtest_main)
endforeach()
add_dependencies(system_tests verip veripd verip-research)
add_subdirectory(unit/crypto)
add_subdirectory(fuzz)
target_link_libraries(unit_tests PRIVATE crypto_test_cases fuzz_targets PkgConfig::gvc)

# scripts/test-compatibility builds this for itself. It is here so that every build lints it.
add_library(library_user OBJECT compatibility/library_user.cpp)
target_link_libraries(library_user PRIVATE verip::crypto)

foreach(suite unit system)
  gtest_discover_tests(${suite}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                       PROPERTIES TIMEOUT 900 PROCESSORS 3)
endforeach()
set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES ${CMAKE_CURRENT_SOURCE_DIR}/labels.cmake)

if(NOT VERIP_SANITIZE)
  set(scripts ${PROJECT_SOURCE_DIR}/scripts)
  add_test(NAME Install.TheLibraryAlone COMMAND ${scripts}/test-install)
  add_test(NAME Install.FromTheWholeBuild COMMAND ${scripts}/test-install ${PROJECT_BINARY_DIR})
  add_test(NAME Install.ThroughFetchContent COMMAND ${scripts}/test-install --fetch)
  add_test(NAME Install.ThePackage COMMAND ${scripts}/test-package ${PROJECT_BINARY_DIR})
  add_test(NAME Install.AClone COMMAND ${scripts}/test-clone)
  set_tests_properties(Install.ThePackage Install.AClone PROPERTIES SKIP_RETURN_CODE 77 PROCESSORS 6)
  set_tests_properties(Install.ThePackage Install.FromTheWholeBuild PROPERTIES RESOURCE_LOCK install)

  # See labels.cmake.
  get_directory_property(packaging_tests TESTS)
  set_tests_properties(${packaging_tests} PROPERTIES LABELS "packaging;extended")
  set_tests_properties(Install.FromTheWholeBuild PROPERTIES LABELS packaging)
endif()
