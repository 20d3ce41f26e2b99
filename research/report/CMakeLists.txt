set(assets ${VERIP_CHART_JS} html/report.js html/report.css)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${assets})
file(READ ${VERIP_CHART_JS} chart_library)
file(READ html/report.js report_script)
file(READ html/report.css report_style)
configure_file(html/assets.cpp.in assets.cpp @ONLY)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
set_source_files_properties(${embedded} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)

verip_folder(report USES control lab papers ALONE html/layout.cpp ${embedded}
             PRIVATE PkgConfig::gvc)
