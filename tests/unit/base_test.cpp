#include "base/strings.hpp"
#include "base/token_bucket.hpp"
#include "document/field.hpp"
#include "os/files.hpp"
#include "os/state_folder.hpp"
#include "research/lab/temporary_folder.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

using namespace std::string_literals;

TEST(Prefixes, ParseClearHostBitsAndPrint) {
  EXPECT_EQ(net("10.1.2.3/20").to_string(), "10.1.0.0/20");
  EXPECT_EQ(net("10.1.2.3").to_string(), "10.1.2.3/32");
  EXPECT_EQ(net("2001:db8:ffff:ffff::1/45").to_string(), "2001:db8:fff8::/45");
  for (const char* bad :
       {"", "10.1.2/24", "10.1.2.0/33", "10.1.2.0/-1", "10.1.2.0/", "::/129", "ten"}) {
    EXPECT_FALSE(Prefix::parse(bad)) << bad;
  }
}

TEST(Prefixes, ContainOnlyTheirOwnFamily) {
  EXPECT_TRUE(net("10.0.0.0/8").contains(net("10.9.0.0/16")));
  EXPECT_FALSE(net("10.0.0.0/16").contains(net("10.0.0.0/8")));
  EXPECT_TRUE(net("0.0.0.0/0").contains(ip("200.1.1.1")));
  EXPECT_FALSE(net("0.0.0.0/0").contains(ip("::1")));
}

TEST(Metrics, SaturateAtSixteen) {
  EXPECT_EQ((Metric(14) + Metric(1)).value(), 15);
  EXPECT_EQ(Metric(15) + Metric(15), Metric::infinity());
  EXPECT_EQ(Metric(4'000'000'000), Metric::infinity());
}

TEST(ByteReading, StopsAtTheEndAndSaysSo) {
  const Bytes bytes = {1, 2, 3};
  ByteReader reader(bytes);
  EXPECT_EQ(reader.u16(), 0x0102);
  EXPECT_TRUE(reader.ok());
  EXPECT_EQ(reader.u32(), 0U);
  EXPECT_FALSE(reader.ok());
}

TEST(TokenBuckets, AllowABurstAndThenARate) {
  TokenBucket bucket(3, 1s);
  const Time start(100s);
  int taken = 0;
  while (bucket.take(start)) ++taken;
  EXPECT_EQ(taken, 3);
  EXPECT_FALSE(bucket.take(start + 999ms));
  EXPECT_TRUE(bucket.take(start + 1s));
  EXPECT_FALSE(bucket.take(start + 1s));
}

TEST(WallTimes, FollowRfc3339) {
  // From `date -ud 2027-01-31T12:00:00Z +%s`.
  const WallTime noon(1801396800s);
  EXPECT_EQ(parse_wall_time("2027-01-31T12:00:00Z"), noon);
  EXPECT_EQ(parse_wall_time("2027-01-31T13:30:00.25+01:30"), noon);
  EXPECT_EQ(parse_wall_time("2027-01-31"), noon - 12h);
  EXPECT_EQ(format_wall_time(noon), "2027-01-31T12:00:00Z");
  EXPECT_FALSE(parse_wall_time("2027-02-30"));
  EXPECT_FALSE(parse_wall_time("12:00:00"));
}

TEST(TextFiles, ReadTheSameHoweverTheyWereSaved) {
  const std::string clean = "Z\xC3\xBCrich \xE2\x82\xAC\nb\n";
  for (const std::string& saved :
       {"\xEF\xBB\xBF" + clean, "Z\xC3\xBCrich \xE2\x82\xAC\r\nb\r\n"s, "Z\xFCrich \x80\rb\r"s,
        "\xFF\xFEZ\0\xFC\0r\0i\0c\0h\0 \0\xAC\x20\n\0b\0\n\0"s,
        "\0Z\0\xFC\0r\0i\0c\0h\0 \x20\xAC\0\n\0b\0\n"s}) {
    EXPECT_EQ(decode_text("file", saved).text, clean);
  }
  EXPECT_EQ(error_of([] { decode_text("file", "one\ntwo and\0more"s); }),
            "file:2: this is not a text file: it holds a zero byte");
}

TEST(TextFiles, InTwoEncodingsAreRefused) {
  EXPECT_TRUE(contains(error_of([] { decode_text("file", "Z\xC3\xBCrich\nGen\xE8ve\n"); }),
                       "file:2: this line is not UTF-8"));
}

TEST(Names, GetASuggestionWhenOneIsClose) {
  const std::vector<std::string> known = {"update", "timeout", "garbage"};
  EXPECT_EQ(unknown_name("key", "timeuot", known),
            "unknown key 'timeuot'; did you mean 'timeout'?");
  EXPECT_EQ(unknown_name("key", "colour", known),
            "unknown key 'colour'; the choices are update, timeout, garbage");
}

TEST(Names, CannotDriveATerminal) {
  EXPECT_EQ(printable("a\x1b[2J\n\xC2\x9B\xC3\xBC"), "a\\x1b[2J\\x0a\\xc2\\x9b\xC3\xBC");
  EXPECT_EQ(printable("\x9B"
                      "2J"),
            "\\x9b2J");
  EXPECT_EQ(printable(std::string{'\xE2', '\x80', '\xAE'}), "\\xe2\\x80\\xae");  // Right to left.
}

TEST(Documents, SurviveTomlAndJson) {
  const std::string awkward = "quote \" slash \\ line \n \xC3\xBC";
  const Value document = Value::object(
      {{"format", 1},
       {"ratio", 0.25},
       {"list", Value::List{true, awkward}},
       {"outer", Value::object({{"inner name", Value::object({{"x", -3}})}})},
       {"row", Value::List{Value::object({{awkward, Value::object({{"a", "b"}})}})}}});
  EXPECT_EQ(to_json(parse_toml({"file", to_toml(document)})), to_json(document));
  EXPECT_EQ(to_toml(parse_json({"file", to_json(document)})), to_toml(document));
  EXPECT_EQ(to_json(Value::object({{"a", Value::List{1, 0.0, Value()}}})),
            R"({"a": [1, 0.0, null]})");
}

TEST(Documents, ReportTheLineOfAnError) {
  EXPECT_TRUE(contains(error_of([] { parse_toml({"a.toml", "x = 1\ny = \n"}); }), "a.toml:2: "));
  EXPECT_TRUE(contains(error_of([] { parse_json({"a.json", "{\n\"x\": 1,\n}"}); }), "a.json:3: "));
  EXPECT_TRUE(
      contains(error_of([] { parse_json({"a.json", std::string(500'000, '[')}); }), "limit of 64"));
}

TEST(StateFolders, KeepRecordsAndNoticeDamage) {
  const TemporaryFolder folder;
  const StateFolder state(folder.path() + "/new/state");
  EXPECT_FALSE(state.load("counter"));
  state.store("counter", Bytes{1, 2, 3});
  EXPECT_EQ(state.load("counter"), (Bytes{1, 2, 3}));

  std::string content = read_file(state.path_of("counter"));
  content[13] ^= 1;
  write_scratch_file(state.path_of("counter"), content);
  EXPECT_TRUE(contains(error_of([&] { state.load("counter"); }), "damaged"));
}

TEST(TomlNesting, LimitsDottedKeysButNotDotsInText) {
  std::string parts;
  for (int i = 0; i < 500'000; ++i) parts += ".b";
  for (const std::string& line :
       {"a" + parts + " = 1", "[a" + parts + ']', "x = { 'a'" + parts + " = 1 }"}) {
    EXPECT_EQ(error_of([&] { parse_toml({"f", "s = \"\"\"\\\"\"\"\"\" # '\n" + line}); }),
              "f:2: over the limit of 64 levels of nesting");
  }
  EXPECT_EQ(
      parse_toml({"f", fmt::format("# {0}\na = \"\\\"{0}\"\nb = '''\n{0}'''", parts)})["b"].text(),
      parts);
}

}  // namespace
}  // namespace verip
