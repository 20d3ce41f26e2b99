#include "kernel/pcapng.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/ids.hpp"

namespace verip {
namespace {

// A file is a series of blocks (draft-ietf-opsawg-pcapng), in the byte order of their section:
//   type (4)  total length (4)  body  total length again (4)
// The bodies, with options as code (2), length (2) and a value padded to a multiple of 4 bytes:
//   section          byte-order mark (4)  ...
//   interface        link type (2)  reserved (2)  snap length (4)  options
//   simple packet    original length (4)  frame
//   enhanced packet  interface (4)  time (8)  captured length (4)  original length (4)  frame
//   old packet       the same, but beginning with interface (2)  drop count (2)
enum class BlockType : std::uint32_t {
  interface = 1,
  old_packet = 2,
  simple_packet = 3,
  enhanced_packet = 6,
  section = 0x0A0D0D0A,
};

constexpr std::uint32_t byte_order_mark = 0x1A2B3C4D;
constexpr std::size_t max_block_size = 16 << 20;
constexpr std::size_t max_interfaces = 65'536;
// Far enough from the limits of a WallTime that sums cannot overflow.
constexpr long double latest_second = 1e12L;

class PcapngReader {
 public:
  PcapngReader(FILE* file, const FrameHandler& handler) : file_(file), handler_(handler) {}

  // Returns why reading stopped before the end of the file, or "".
  std::string_view run() {
    for (std::array<std::uint8_t, 12> start{};; ++blocks_) {
      const std::size_t got = std::fread(start.data(), 1, start.size(), file_);
      if (got == 0) return {};
      if (got < start.size()) return "it ends inside a block";
      if (BlockType{load_u32(start.data())} == BlockType::section) {
        is_swapped_ = load_u32(&start[8]) != byte_order_mark;
        if (u32(start, 8) != byte_order_mark) return "a section has no byte-order mark";
      } else if (blocks_ == 0) {
        return "it does not begin with a section";
      }
      const std::size_t size = u32(start, 4);
      if (size < start.size() || size % 4 != 0 || size > max_block_size)
        return "a block has an impossible length";
      body_.resize(size - 8);
      std::ranges::copy(std::span(start).last(4), body_.begin());
      if (std::fread(body_.data() + 4, 1, size - 12, file_) != size - 12)
        return "it ends inside a block";
      if (u32(body_, size - 12) != size ||
          !read_block(BlockType{u32(start, 0)}, ByteView(body_).first(size - 12)))
        return "a block contradicts itself";
    }
  }

  bool has_begun() const { return blocks_ > 0; }
  std::uint64_t frames() const { return frame_.number; }
  // The last interface's link type, if no interface has a supported one.
  std::optional<wire::LinkType> only_unknown_type() const {
    return has_known_type_ ? std::nullopt : unknown_type_;
  }

 private:
  struct Interface {
    wire::LinkType type{};
    long double seconds_per_tick = 1e-6L;
    std::int64_t offset = 0;
  };

  std::uint16_t u16(ByteView bytes, std::size_t at) const {
    return is_swapped_ ? __builtin_bswap16(load_u16(&bytes[at])) : load_u16(&bytes[at]);
  }
  std::uint32_t u32(ByteView bytes, std::size_t at) const {
    return is_swapped_ ? __builtin_bswap32(load_u32(&bytes[at])) : load_u32(&bytes[at]);
  }

  bool read_block(BlockType type, ByteView body) {
    if (type == BlockType::section) interfaces_.clear();
    if (type == BlockType::interface) return read_interface(body);
    if (type == BlockType::simple_packet)
      return body.size() >= 4 &&
             deliver(0, body.subspan(4, std::min<std::size_t>(u32(body, 0), body.size() - 4)));
    if (type != BlockType::enhanced_packet && type != BlockType::old_packet) return true;

    if (body.size() < 20 || u32(body, 12) > body.size() - 20) return false;
    const std::uint32_t index = type == BlockType::old_packet ? u16(body, 0) : u32(body, 0);
    if (index >= interfaces_.size()) return false;
    const auto ticks = static_cast<long double>(std::uint64_t{u32(body, 4)} << 32 | u32(body, 8));
    const long double seconds = ticks * interfaces_[index].seconds_per_tick +
                                static_cast<long double>(interfaces_[index].offset);
    frame_.time =
        WallTime(Duration(std::llroundl(std::clamp(seconds, 0.0L, latest_second) * 1e6L)));
    return deliver(index, body.subspan(20, u32(body, 12)));
  }

  bool read_interface(ByteView body) {
    if (body.size() < 8 || interfaces_.size() == max_interfaces) return false;
    Interface& interface = interfaces_.emplace_back(Interface{wire::LinkType{u16(body, 0)}});
    has_known_type_ = has_known_type_ || wire::is_supported(interface.type);
    unknown_type_ = interface.type;
    for (std::size_t at = 8; at + 4 <= body.size() && at + 4 + u16(body, at + 2) <= body.size();
         at += 4 + (u16(body, at + 2) + 3U) / 4 * 4) {
      const auto option = std::pair<int, int>(u16(body, at), u16(body, at + 2));
      if (option == std::pair(9, 1))  // if_tsresol
        interface.seconds_per_tick =
            std::pow(body[at + 4] >= 0x80 ? 2.0L : 10.0L, -(body[at + 4] & 0x7F));
      if (option == std::pair(14, 8)) {  // if_tsoffset
        interface.offset =
            static_cast<std::int64_t>(std::uint64_t{u32(body, at + (is_swapped_ ? 8 : 4))} << 32 |
                                      u32(body, at + (is_swapped_ ? 4 : 8)));
      }
    }
    return true;
  }

  bool deliver(std::uint32_t index, ByteView bytes) {
    if (index >= interfaces_.size()) return false;
    frame_ = {frame_.number + 1, frame_.time, interfaces_[index].type, index, bytes};
    handler_(frame_);
    return true;
  }

  FILE* file_;
  const FrameHandler& handler_;
  bool is_swapped_ = false;
  std::uint64_t blocks_ = 0;
  Bytes body_;
  std::vector<Interface> interfaces_;
  Frame frame_;
  bool has_known_type_ = false;
  std::optional<wire::LinkType> unknown_type_;
};

}  // namespace

std::string read_pcapng(FILE* file, const std::string& name, const FrameHandler& handler) {
  PcapngReader reader(file, handler);
  const std::string_view cause = reader.run();
  if (!reader.has_begun())
    throw error_at(name, 0, fmt::format("it is not a pcap or pcapng file: {}", cause));
  if (const auto type = reader.only_unknown_type())
    throw error_at(name, 0, fmt::format("its link type, {}, is not supported", raw(*type)));
  return cause.empty() ? ""
                       : fmt::format("{} is cut off or damaged in frame {}: {}", name,
                                     reader.frames() + 1, cause);
}

}  // namespace verip
