# These need only the library, so scripts/test-portability can build them for other processors.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(crypto_test_cases OBJECT ${sources})
verip_unify(crypto_test_cases 4 ${sources})
target_include_directories(crypto_test_cases PRIVATE ../..)
target_link_libraries(crypto_test_cases PUBLIC verip::crypto OpenSSL::Crypto GTest::gtest)

add_executable(crypto_tests EXCLUDE_FROM_ALL)
target_link_libraries(crypto_tests PRIVATE crypto_test_cases GTest::gtest_main)
