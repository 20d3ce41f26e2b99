#include "os/privileges.hpp"

#include <grp.h>
#include <pwd.h>
#include <sys/capability.h>
#include <sys/prctl.h>
#include <sys/utsname.h>

#include <array>
#include <memory>

#include "base/ids.hpp"
#include "base/strings.hpp"
#include "os/descriptor.hpp"

namespace verip {
namespace {

using Capabilities = std::unique_ptr<std::remove_pointer_t<cap_t>, int (*)(void*)>;

void empty_bounding_set() {
  // This needs CAP_SETPCAP. Without it, PR_SET_NO_NEW_PRIVS has the same effect.
  for (cap_value_t value = 0; value < cap_max_bits(); ++value) cap_drop_bound(value);
}

bool switch_to(const passwd& user) {
  return ::setgroups(0, nullptr) == 0 && ::setresgid(user.pw_gid, user.pw_gid, user.pw_gid) == 0 &&
         ::setresuid(user.pw_uid, user.pw_uid, user.pw_uid) == 0;
}

}  // namespace

std::optional<std::string> become_user(const std::optional<std::string>& user) {
  if (::geteuid() != 0) return std::nullopt;
  empty_bounding_set();
  checked(::prctl(PR_SET_KEEPCAPS, 1, 0, 0, 0), "PR_SET_KEEPCAPS");
  if (user) {
    const passwd* entry = ::getpwnam(user->c_str());
    if (!entry) throw Error("there is no user " + in_quotes(*user));
    if (!switch_to(*entry)) throw errno_error("cannot become " + in_quotes(*user));
    return user;
  }
  for (const char* name : {"verip", "nobody"}) {
    // In a user namespace that maps only root, both switches fail.
    if (const passwd* entry = ::getpwnam(name); entry && switch_to(*entry)) return name;
  }
  return std::nullopt;
}

bool binding_to_interface_is_privileged() {
  utsname system{};
  checked(::uname(&system), "uname");
  const std::vector<std::string_view> release = split(system.release, '.');
  if (release.size() < 2) return true;
  const std::string_view minor = release[1].substr(0, release[1].find_first_not_of("0123456789"));
  return std::pair(parse_integer(release[0]).value_or(0), parse_integer(minor).value_or(0)) <
         std::pair<std::int64_t, std::int64_t>(5, 7);
}

void keep_only(const std::vector<Capability>& capabilities) {
  constexpr std::array<cap_value_t, 4> values = {CAP_NET_ADMIN, CAP_NET_BIND_SERVICE,
                                                 CAP_DAC_OVERRIDE, CAP_NET_RAW};
  empty_bounding_set();
  const Capabilities present(cap_get_proc(), cap_free);
  const Capabilities wanted(cap_init(), cap_free);
  if (!present || !wanted) throw errno_error("cannot read the capabilities");
  for (const Capability capability : capabilities) {
    const cap_value_t value = values[raw(capability)];
    cap_flag_value_t held = CAP_CLEAR;
    cap_get_flag(present.get(), value, CAP_PERMITTED, &held);
    for (const cap_flag_t set : {CAP_PERMITTED, CAP_EFFECTIVE})
      cap_set_flag(wanted.get(), set, 1, &value, held);
  }
  checked(cap_set_proc(wanted.get()), "cannot drop capabilities");
  checked(::prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0), "PR_SET_NO_NEW_PRIVS");
}

}  // namespace verip
