file(GLOB sources CONFIGURE_DEPENDS manual/*.cpp)
add_executable(write_manual ${sources})
verip_unify(write_manual 16 ${sources})
target_include_directories(write_manual PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(write_manual PRIVATE VERIP_VERSION="${PROJECT_VERSION}"
                                                VERIP_RESEARCH=$<BOOL:${VERIP_RESEARCH}>)
target_link_libraries(write_manual PRIVATE verip::daemon verip::cli
                                           $<TARGET_NAME_IF_EXISTS:verip::research_cli>)

set(share ${CMAKE_CURRENT_BINARY_DIR}/share)
add_custom_command(OUTPUT ${share}/man/man8/veripd.8 DEPENDS write_manual
                   COMMAND ${CMAKE_COMMAND} -E rm -rf ${share}
                   COMMAND write_manual ${share})
add_custom_target(manual ALL DEPENDS ${share}/man/man8/veripd.8)

include(GNUInstallDirs)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME programs)
# Side by side, since the lab looks for veripd next to verip.
install(TARGETS verip veripd)
if(VERIP_RESEARCH)
  install(TARGETS verip-research COMPONENT research)
endif()
install(DIRECTORY ${share}/ TYPE DATA)
install(FILES ../README.md ../LICENSE TYPE DOC)
install(DIRECTORY ../docs ../examples TYPE DOC USE_SOURCE_PERMISSIONS)

# The prefix is known only now, since `cmake --install --prefix` may change it.
install(CODE "set(unit_source \"${CMAKE_CURRENT_SOURCE_DIR}/veripd.service\")
              set(bin \"${CMAKE_INSTALL_BINDIR}\")")
install(CODE [[
  cmake_path(ABSOLUTE_PATH bin BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")
  file(READ "${unit_source}" text)
  string(REPLACE "=/usr/bin/" "=${bin}/" text "${text}")
  file(WRITE "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/lib/systemd/system/veripd.service" "${text}")
  list(APPEND CMAKE_INSTALL_MANIFEST_FILES "${CMAKE_INSTALL_PREFIX}/lib/systemd/system/veripd.service")
]])
