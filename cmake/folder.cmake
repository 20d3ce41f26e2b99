# Compiling and linting a file is mostly reading the standard library's headers. So the sources of
# a directory are included into one generated file, a few at a time, which is several times faster.
# In return, names in anonymous namespaces must be unique within their directory. Clang's analyser
# looks into included sources only if the generated file has "UnifiedSource" in its name.
function(verip_unify result root group_size)
  set(groups)
  foreach(source IN LISTS ARGN)
    file(RELATIVE_PATH path ${root} ${source})
    cmake_path(GET path PARENT_PATH directory)
    string(MAKE_C_IDENTIFIER ${directory} directory)
    list(LENGTH seen_in_${directory} position)
    list(APPEND seen_in_${directory} ${path})
    math(EXPR number "${position} / ${group_size}")
    list(APPEND groups ${directory}_${number})
    string(APPEND text_of_${directory}_${number}
           "#include \"${path}\"  // NOLINT(bugprone-suspicious-include)\n")
  endforeach()

  list(REMOVE_DUPLICATES groups)
  set(generated)
  foreach(group IN LISTS groups)
    file(CONFIGURE OUTPUT UnifiedSource_${group}.cpp CONTENT "${text_of_${group}}")
    list(APPEND generated ${CMAKE_CURRENT_BINARY_DIR}/UnifiedSource_${group}.cpp)
  endforeach()
  if(VERIP_UNIFY)
    set(${result} ${generated} PARENT_SCOPE)
  else()
    set(${result} ${ARGN} PARENT_SCOPE)
  endif()
endfunction()

# Makes the library verip::NAME from every source below the current folder, except main.cpp.
# USES names the project's folders that it builds on; PRIVATE, outside libraries; and ALONE, the
# sources that have heavy headers or flags of their own.
function(verip_folder name)
  cmake_parse_arguments(PARSE_ARGV 1 folder "" "" "USES;PRIVATE;ALONE")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  foreach(excluded main.cpp ${folder_ALONE})
    list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/${excluded})
  endforeach()
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR PARENT_PATH root)
  verip_unify(unified ${root} 16 ${sources})
  list(TRANSFORM folder_USES PREPEND verip::)

  add_library(verip_${name} STATIC ${unified} ${folder_ALONE})
  add_library(verip::${name} ALIAS verip_${name})
  target_include_directories(verip_${name} PUBLIC $<BUILD_INTERFACE:${root}>)
  target_link_libraries(verip_${name} PUBLIC ${folder_USES} PRIVATE ${folder_PRIVATE})
endfunction()
