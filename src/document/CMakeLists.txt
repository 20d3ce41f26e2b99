verip_folder(document USES base ALONE json.cpp toml_reader.cpp
             PRIVATE tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json)
