#include "kernel/capture.hpp"

#include <pcap/pcap.h>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "kernel/pcapng.hpp"

namespace verip {
namespace {

using Handle = std::unique_ptr<pcap, void (*)(pcap*)>;
using ErrorText = std::array<char, PCAP_ERRBUF_SIZE>;

constexpr int live_batch = 256;
constexpr int gzip_first_byte = 0x1F;

Frame frame_from(pcap* handle, std::uint64_t number, const pcap_pkthdr& header,
                 const std::uint8_t* bytes) {
  // The file's seconds are unsigned, but libpcap extends their sign: 2038 would become 1901.
  const std::chrono::seconds seconds(static_cast<std::uint32_t>(header.ts.tv_sec));
  return {number,
          WallTime(seconds + Duration(header.ts.tv_usec)),
          static_cast<wire::LinkType>(pcap_datalink(handle)),
          0,
          {bytes, header.caplen}};
}

void require_known_link_type(pcap* handle, const std::string& source) {
  if (wire::is_supported(static_cast<wire::LinkType>(pcap_datalink(handle)))) return;
  throw error_at(source, 0,
                 fmt::format("its link type, {}, is not supported",
                             pcap_datalink_val_to_description_or_dlt(pcap_datalink(handle))));
}

}  // namespace

std::string read_capture(const std::string& path, const FrameHandler& handler) {
  const std::string name = path == "-" ? "standard input" : path;
  // Static, since libpcap leaves standard input open, and with it this buffer in use.
  static thread_local std::array<char, 128 << 10> buffer;
  std::unique_ptr<FILE, int (*)(FILE*)> file(path == "-" ? stdin : std::fopen(path.c_str(), "rbe"),
                                             std::fclose);
  if (!file) throw errno_error("cannot read " + in_quotes(path));
  std::setvbuf(file.get(), buffer.data(), _IOFBF, buffer.size());
  const int first = std::fgetc(file.get());
  if (first == EOF)
    throw error_at(name, 0,
                   std::ferror(file.get()) ? "it cannot be read as a file" : "it is empty");
  if (first == gzip_first_byte)
    throw error_at(name, 0,
                   "it is compressed; unpack it, or pipe it through zcat and give - as the file");
  std::ungetc(first, file.get());
  if (first == pcapng_first_byte) return read_pcapng(file.get(), name, handler);

  ErrorText error{};
  const Handle handle(pcap_fopen_offline(file.get(), error.data()), pcap_close);
  if (!handle)
    throw error_at(name, 0, fmt::format("it is not a pcap or pcapng file: {}", error.data()));
  static_cast<void>(file.release());  // NOLINT(bugprone-unused-return-value): libpcap closes it.
  // NOLINTNEXTLINE(clang-analyzer-unix.Stream): likewise.
  require_known_link_type(handle.get(), name);
  for (std::uint64_t number = 1;; ++number) {
    pcap_pkthdr* header = nullptr;
    const std::uint8_t* bytes = nullptr;
    const int status = pcap_next_ex(handle.get(), &header, &bytes);
    if (status == PCAP_ERROR_BREAK) return {};
    if (status != 1)
      return fmt::format("{} is cut off or damaged in frame {}: {}", name, number,
                         pcap_geterr(handle.get()));
    handler(frame_from(handle.get(), number, *header, bytes));
  }
}

LiveCapture::LiveCapture(const std::string& interface)
    : handle_(nullptr, pcap_close), interface_(interface) {
  const auto failure = [&](std::string_view cause, std::string_view hint = {}) {
    return Error(fmt::format("cannot capture on {}: {}{}", in_quotes(interface), cause, hint));
  };
  ErrorText error{};
  handle_.reset(pcap_create(interface.c_str(), error.data()));
  if (!handle_) throw failure(error.data());
  pcap* handle = handle_.get();
  pcap_set_snaplen(handle, 9216);  // A jumbo frame.
  pcap_set_buffer_size(handle, 32 << 20);
  pcap_set_promisc(handle, 1);
  pcap_set_timeout(handle, 20);  // Milliseconds.
  const int status = pcap_activate(handle);
  if (status < 0) {
    // For PCAP_ERROR, only pcap_geterr() knows the cause.
    throw failure(status == PCAP_ERROR ? pcap_geterr(handle) : pcap_statustostr(status),
                  status == PCAP_ERROR_PERM_DENIED ? " (it needs root, or CAP_NET_RAW)" : "");
  }
  if (status > 0)
    warning_ = fmt::format("{}: {}", in_quotes(interface),
                           status == PCAP_WARNING ? pcap_geterr(handle) : pcap_statustostr(status));
  require_known_link_type(handle, interface);

  const std::string rip = "udp portrange 520-521";
  const std::string filter = pcap_datalink(handle) == DLT_EN10MB
                                 ? fmt::format("{0} or (vlan and ({0} or (vlan and {0})))", rip)
                                 : rip;
  bpf_program program{};
  const bool is_set =
      pcap_compile(handle, &program, filter.c_str(), 1, PCAP_NETMASK_UNKNOWN) == 0 &&
      pcap_setfilter(handle, &program) == 0;
  pcap_freecode(&program);
  if (!is_set) throw failure(pcap_geterr(handle));
  if (pcap_setnonblock(handle, 1, error.data()) != 0) throw failure(error.data());
  if (fd() < 0) throw failure("it is not a network interface");
}

int LiveCapture::fd() const { return pcap_get_selectable_fd(handle_.get()); }

bool LiveCapture::must_be_polled() const {
  return pcap_get_required_select_timeout(handle_.get()) != nullptr;
}

void LiveCapture::read(const FrameHandler& handler) {
  for (int i = 0; i < live_batch; ++i) {
    pcap_pkthdr* header = nullptr;
    const std::uint8_t* bytes = nullptr;
    const int status = pcap_next_ex(handle_.get(), &header, &bytes);
    if (status == 0) return;
    if (status != 1)
      throw Error(fmt::format("the capture on {} has ended: {}", in_quotes(interface_),
                              pcap_geterr(handle_.get())));
    handler(frame_from(handle_.get(), ++frames_, *header, bytes));
  }
}

std::uint64_t LiveCapture::dropped() const {
  pcap_stat statistics{};
  return pcap_stats(handle_.get(), &statistics) == 0 ? statistics.ps_drop : 0;
}

}  // namespace verip
