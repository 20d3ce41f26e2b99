verip_folder(base ALONE json.cpp toml_reader.cpp
             PRIVATE tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json)
target_link_libraries(verip_base PUBLIC fmt::fmt)
