#include "document/text_file.hpp"

#include <algorithm>
#include <array>

#include "base/utf8.hpp"

namespace verip {
namespace {

unsigned byte_at(std::string_view bytes, std::size_t index) {
  return static_cast<unsigned char>(bytes[index]);
}

struct Utf8Census {
  std::size_t sequences = 0;  // Valid ones, of more than one byte.
  std::size_t first_invalid = std::string_view::npos;
};

Utf8Census take_census(std::string_view bytes) {
  Utf8Census census;
  for (std::size_t at = 0; at < bytes.size();) {
    const std::size_t length = utf8_sequence_length(bytes.substr(at));
    if (length == 0) census.first_invalid = std::min(census.first_invalid, at);
    if (length > 1) ++census.sequences;
    at += std::max<std::size_t>(length, 1);
  }
  return census;
}

std::string from_windows_1252(std::string_view bytes) {
  // Only 0x80 to 0x9F differ from Latin-1.
  constexpr std::array<char16_t, 32> upper = {
      0x20AC, 0x81,   0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
      0x2039, 0x0152, 0x8D,   0x017D, 0x8F,   0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
      0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x9D,   0x017E, 0x0178};
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const unsigned byte = byte_at(bytes, i);
    append_utf8(text, byte >= 0x80 && byte < 0xA0 ? upper[byte - 0x80] : byte);
  }
  return text;
}

std::string from_utf16(const std::string& name, std::string_view bytes, bool big_endian) {
  const auto unit_at = [&](std::size_t i) -> char32_t {
    if (i + 1 >= bytes.size()) throw error_at(name, 0, "the UTF-16 text is cut short");
    return byte_at(bytes, big_endian ? i : i + 1) << 8 | byte_at(bytes, big_endian ? i + 1 : i);
  };
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); i += 2) {
    char32_t code = unit_at(i);
    if (code >= 0xD800 && code < 0xE000) {
      i += 2;
      const char32_t low = unit_at(i);
      if (code >= 0xDC00 || low < 0xDC00 || low >= 0xE000) {
        throw error_at(name, 0, "the UTF-16 text has a broken surrogate pair");
      }
      code = 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
    }
    append_utf8(text, code);
  }
  return text;
}

std::string to_utf8(const std::string& name, std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv))
    throw error_at(name, 0, "this is UTF-32; save the file as UTF-8");
  if (bytes.starts_with("\xFF\xFE")) return from_utf16(name, bytes.substr(2), false);
  if (bytes.starts_with("\xFE\xFF")) return from_utf16(name, bytes.substr(2), true);
  // Without a mark, UTF-16 shows in the zero halves of its ASCII characters.
  const std::string_view start = bytes.substr(0, 256);
  if (bytes.size() % 2 == 0 &&
      static_cast<std::size_t>(std::ranges::count(start, '\0')) > start.size() / 4) {
    return from_utf16(name, bytes, start.find('\0') % 2 == 0);
  }
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  const Utf8Census census = take_census(bytes);
  if (census.first_invalid == std::string_view::npos) return std::string(bytes);
  if (census.sequences == 0) return from_windows_1252(bytes);
  throw error_at(
      name, 1 + std::ranges::count(bytes.substr(0, census.first_invalid), '\n'),
      "this line is not UTF-8, though other text in the file is; save the file as UTF-8");
}

void normalise_line_ends(std::string& text) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && i + 1 < text.size() && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

}  // namespace

std::string decode_lossily(std::string_view bytes) {
  return take_census(bytes).first_invalid == std::string_view::npos ? std::string(bytes)
                                                                    : from_windows_1252(bytes);
}

std::size_t TextFile::line_at(std::size_t offset) const {
  return 1 + std::ranges::count(std::string_view(text).substr(0, offset), '\n');
}

TextFile decode_text(std::string name, std::string_view bytes) {
  std::string text = to_utf8(name, bytes);
  normalise_line_ends(text);
  // DOS programs end a file with Ctrl-Z.
  if (text.ends_with('\x1A')) text.pop_back();
  TextFile file{std::move(name), std::move(text)};
  if (const std::size_t zero = file.text.find('\0'); zero != std::string::npos) {
    throw error_at(file.name, file.line_at(zero), "this is not a text file: it holds a zero byte");
  }
  if (file.line_at(file.text.size()) > max_lines + 1)
    throw OverLimit(file.name, 0, max_lines, "lines");
  return file;
}

}  // namespace verip
