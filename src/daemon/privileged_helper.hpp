#pragma once

#include "config/config.hpp"
#include "os/descriptor.hpp"

namespace verip {

struct DaemonPaths {
  std::string state_folder;
  std::string socket;  // Empty for the default.
  std::string config;  // Empty if the configuration came from no file.
};

// A child process that stays root so that the daemon need not. It never sees a packet, and does
// only these things, on paths that were fixed when it was started. It ends when the daemon does.
class PrivilegedHelper {
 public:
  // Start it before anything is opened that it should not have. Creates the state folder.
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
