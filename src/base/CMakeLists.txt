verip_folder(base)
target_link_libraries(verip_base PUBLIC fmt::fmt)
