# Compiling and linting a file is mostly reading the standard library's headers, so CMake's unity
# build compiles a directory's sources together, `group_size` at a time. In return, names in
# anonymous namespaces must be unique within their directory. Clang's analyser looks into included
# sources only if the generated file has "UnifiedSource" in its name.
function(verip_unify target group_size)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${VERIP_UNIFY} UNITY_BUILD_MODE GROUP
                        UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
  foreach(source IN LISTS ARGN)
    cmake_path(GET source PARENT_PATH directory)
    file(RELATIVE_PATH directory ${VERIP_ROOT} ${directory})
    string(MAKE_C_IDENTIFIER ${directory} directory)
    list(LENGTH seen_in_${directory} position)
    list(APPEND seen_in_${directory} ${source})
    math(EXPR number "${position} / ${group_size}")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP UnifiedSource_${directory}_${number})
  endforeach()
endfunction()

# Makes the library verip::NAME from every source below the current folder, except main.cpp.
#   USES     the project's libraries that it builds on
#   PRIVATE  outside libraries
#   ALONE    sources kept out of the unity build, for their heavy headers or their own flags
#   WITHOUT  a subfolder to leave out
function(verip_folder name)
  cmake_parse_arguments(PARSE_ARGV 1 folder "" "WITHOUT" "USES;PRIVATE;ALONE")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  list(REMOVE_ITEM sources main.cpp ${folder_ALONE})
  if(folder_WITHOUT)
    list(FILTER sources EXCLUDE REGEX "^${folder_WITHOUT}/")
  endif()
  list(TRANSFORM sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
  list(TRANSFORM folder_USES PREPEND verip::)

  add_library(verip_${name} STATIC ${sources} ${folder_ALONE})
  add_library(verip::${name} ALIAS verip_${name})
  verip_unify(verip_${name} 16 ${sources})
  target_link_libraries(verip_${name} PUBLIC ${folder_USES} PRIVATE ${folder_PRIVATE})

  # Headers are "router/router.hpp" in src/, and "research/sim/node.hpp" in research/. Only the
  # latter's libraries have the repository's root on their path, so src/ cannot include research/.
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR PARENT_PATH include_root)
  if(include_root STREQUAL ${VERIP_ROOT}/research)
    set(include_root ${VERIP_ROOT})
  endif()
  # A project that fetches verip::crypto sees only the installed headers.
  target_include_directories(verip_${name} PRIVATE ${include_root})
  if(CMAKE_PROJECT_NAME STREQUAL verip)
    target_include_directories(verip_${name} INTERFACE $<BUILD_INTERFACE:${include_root}>)
  endif()
endfunction()
