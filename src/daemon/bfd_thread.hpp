#pragma once

#include <mutex>
#include <set>
#include <thread>

#include "kernel/udp_socket.hpp"
#include "os/event_loop.hpp"
#include "router/bfd/sessions.hpp"

namespace verip {

// Runs bfd::Sessions and their sockets on a thread of their own. The main thread may be busy for
// longer than a peer waits: with a reload, a large table, a slow disk or a locked kernel table.
// The thread starts only when BFD is first needed. Every function here is for the main thread.
class BfdThread {
 public:
  using Link = std::pair<InterfaceId, Family>;
  struct Drops {
    std::uint64_t count = 0;
    Address last_peer;
  };
  // What has happened since the last report.
  struct Report {
    std::vector<bfd::Event> events;
    std::map<std::pair<InterfaceId, wire::DropReason>, Drops> drops;
    bool errors_changed = false;
  };

  // `take` is called from `loop`.
  BfdThread(EventLoop& loop, std::function<void(const Report&)> take);
  BfdThread(const BfdThread&) = delete;
  BfdThread& operator=(const BfdThread&) = delete;
  ~BfdThread() { shut_down(); }

  // Opens BFD's port on these links, and closes it on others. Call it only after dropping
  // privileges, which are a thread's own.
  void listen_on(std::set<Link> links);
  void start(const bfd::Peer& peer);
  void stop(const bfd::PeerId& id);
  // Tells the peers that the sessions end on purpose, which takes some 20 ms.
  void shut_down();

  std::vector<bfd::Session> sessions() const;
  // Why the port could not be opened on that interface. It is tried again every few seconds.
  std::optional<std::string> error_on(InterfaceId interface) const;

 private:
  struct LinkSockets {
    UdpSocket receiver;
    UdpSocket sender;
  };

  void run();
  void update_sockets(Time now);
  void open(const Link& link);
  void receive_from(UdpSocket& socket, Time now);
  void send(const Datagram& datagram);
  void count_drop(InterfaceId interface, wire::DropReason reason, const Address& address);

  Descriptor wakes_thread_;
  Descriptor wakes_main_;
  std::thread thread_;

  mutable std::mutex mutex_;  // Guards all that follows.
  bfd::Sessions sessions_;
  std::set<Link> wanted_;
  std::map<Link, LinkSockets> sockets_;  // Only the thread changes this.
  std::map<Link, std::string> errors_;
  Time next_socket_update_ = never;
  Report report_;
  bool is_stopping_ = false;
};

}  // namespace verip
