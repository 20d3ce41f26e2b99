#pragma once

#include "config/config.hpp"
#include "os/descriptor.hpp"

namespace verip {

struct DaemonPaths {
  std::string state_folder;
  std::string socket;
  std::string config;               // Empty if the configuration came from no file.
  bool socket_is_optional = false;  // It is the default one, which another daemon may have.
};

// Privilege separation: a child process that stays root, so that the daemon need not. It never sees
// a packet, serves only the four requests below, on paths that were fixed when it started, and ends
// with the daemon. On their socket pair, each message and each [field] follows its 4-byte length:
//   request  type byte  [state record's name, or empty]  the record, if it is to be stored
//   success  0x01       [record] if one was loaded, or [path] [text] for each configuration file
//   failure  0x00       error message
class PrivilegedHelper {
 public:
  // Forks, so construct it before opening anything that the child should not inherit.
  explicit PrivilegedHelper(const DaemonPaths& paths);
  PrivilegedHelper(const PrivilegedHelper&) = delete;
  PrivilegedHelper& operator=(const PrivilegedHelper&) = delete;
  ~PrivilegedHelper();

  // These throw Error with the cause.
  void store(std::string_view name, ByteView record);
  std::optional<Bytes> load(std::string_view name);
  // Reads and checks the configuration and the files that it names, as they are now.
  DaemonConfig reread_config();
  void remove_control_socket();

 private:
  Bytes ask(ByteView request);

  std::string config_path_;
  Descriptor socket_;
  pid_t pid_ = 0;
};

}  // namespace verip
