# What `cmake --install` installs, in the components programs and research. src/hashchain installs
# the third, library.
include(GNUInstallDirs)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME programs)
# All in one folder, since each program looks for the others beside itself.
install(TARGETS verip veripd)
if(VERIP_RESEARCH)
  install(TARGETS verip-research COMPONENT research)
endif()
install(FILES ../README.md ../LICENSE TYPE DOC)
install(DIRECTORY ../docs ../examples TYPE DOC USE_SOURCE_PERMISSIONS)

# The units name the programs' folder. That is known only when installing, because of --prefix.
install(CODE "set(unit_folder \"${CMAKE_CURRENT_SOURCE_DIR}\")
              set(bin \"${CMAKE_INSTALL_BINDIR}\")")
install(CODE [[
  cmake_path(ABSOLUTE_PATH bin BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")
  foreach(unit veripd.service veripd@.service)
    file(READ "${unit_folder}/${unit}" text)
    string(REPLACE "=/usr/bin/" "=${bin}/" text "${text}")
    file(WRITE "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/lib/systemd/system/${unit}" "${text}")
    list(APPEND CMAKE_INSTALL_MANIFEST_FILES "${CMAKE_INSTALL_PREFIX}/lib/systemd/system/${unit}")
  endforeach()
]])

# The man pages and completion are written by running a program, which a cross build cannot do.
if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS manual/*.cpp)
add_executable(write_manual ${sources})
verip_unify(write_manual 16 ${sources})
target_include_directories(write_manual PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(write_manual PRIVATE VERIP_VERSION="${PROJECT_VERSION}"
                                                VERIP_RESEARCH=$<BOOL:${VERIP_RESEARCH}>)
target_link_libraries(write_manual PRIVATE verip::daemon verip::cli
                                           $<TARGET_NAME_IF_EXISTS:verip::research_cli>)

set(share ${CMAKE_CURRENT_BINARY_DIR}/share)
set(docs ${PROJECT_SOURCE_DIR}/docs)
add_custom_command(OUTPUT ${share}/programs/man/man8/veripd.8
                   DEPENDS write_manual ${docs}/configuration.md ${docs}/policy.md
                   COMMAND ${CMAKE_COMMAND} -E rm -rf ${share}
                   COMMAND write_manual ${docs} ${share})
add_custom_target(manual ALL DEPENDS ${share}/programs/man/man8/veripd.8)
install(DIRECTORY ${share}/programs/ TYPE DATA)
if(VERIP_RESEARCH)
  install(DIRECTORY ${share}/research/ TYPE DATA COMPONENT research)
endif()
