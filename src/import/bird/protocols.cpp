#include "import/bird/protocols.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip::importer {
namespace {

// Templates can inherit from each other, and each copies its parent's options.
constexpr std::size_t max_inherited_options = 1'000'000;

template <typename Test>
bool any_statement(const std::vector<Statement>& statements, const Test& test) {
  return std::ranges::any_of(statements, [&](const Statement& statement) {
    return test(statement) || any_statement(statement.block, test);
  });
}

std::optional<Family> channel_family(const Statement& statement) {
  if (statement.tokens.size() != 1) return std::nullopt;
  if (Cursor(statement).consume("ipv4")) return Family::ipv4;
  if (Cursor(statement).consume("ipv6")) return Family::ipv6;
  return std::nullopt;
}

// BIRD 1 has a daemon for each family, and only the file's name and addresses tell which.
Family family_of_version_1(const TextFile& file, const std::vector<Statement>& statements) {
  const auto has_prefix_of = [&](Family family) {
    return any_statement(statements, [&](const Statement& statement) {
      return std::ranges::any_of(statement.tokens, [&](const Token& token) {
        const auto prefix = Prefix::parse(token.text);
        return prefix && prefix->family() == family && token.text.find('/') != std::string::npos;
      });
    });
  };
  const bool is_named_6 = file.name.find("bird6", file.name.rfind('/') + 1) != std::string::npos;
  return is_named_6 || (has_prefix_of(Family::ipv6) && !has_prefix_of(Family::ipv4)) ? Family::ipv6
                                                                                     : Family::ipv4;
}

bool read_channel_option(const Statement& option, Channel& channel) {
  Cursor cursor(option);
  if (cursor.consume("table")) {
    channel.table = cursor.peek().text.starts_with("master") ? "" : cursor.peek().text;
    return true;
  }
  const bool is_import = cursor.consume("import");
  if (!is_import && !cursor.consume("export")) return false;
  if (cursor.consume("limit") || cursor.consume("keep") || cursor.consume("table")) return false;
  (is_import ? channel.import_filter : channel.export_filter) = &option;
  return true;
}

// veripd's name for the routes of a kind of protocol, or empty if it has none.
std::string source_of_kind(const std::string& kind) {
  if (kind == "direct") return "connected";
  if (kind == "static") return "originated";
  const bool is_known =
      kind == "rip" || kind == "kernel" || kind == "bgp" || kind == "ospf" || kind == "babel";
  return is_known ? kind : "";
}

class ProtocolReader {
 public:
  ProtocolReader(const TextFile& file, const std::vector<Statement>& statements, Draft& draft)
      : statements_(statements), family_(family_of_version_1(file, statements)), draft_(draft) {
    file_.is_version_1 = !any_statement(statements, [](const Statement& statement) {
      return channel_family(statement).has_value();
    });
  }

  BirdFile read() {
    std::string awaiting_body;  // Local variables may come between a name and its { body }.
    for (const Statement& statement : statements_) {
      Cursor cursor(statement);
      if (cursor.consume("filter") || cursor.consume("function"))
        awaiting_body = cursor.peek().text;
      if (!awaiting_body.empty() && !cursor.starts_with("protocol")) {
        if (statement.has_block)
          file_.symbols.bodies[std::exchange(awaiting_body, {})] = &statement;
      } else {
        awaiting_body.clear();
        read_top_level(statement);
      }
    }
    return std::move(file_);
  }

 private:
  void read_top_level(const Statement& statement) {
    const auto mentions_rip = [](const Statement& inner) {
      return std::ranges::any_of(inner.tokens, [](const Token& token) {
        return !token.is_string && lower_case(token.text) == "rip";
      });
    };
    const auto note_unread = [&](const Statement& inner) {
      if (mentions_rip(inner))
        draft_.note(inner.origin, "not understood here; is a ';' or '}' missing before it?");
      if (Cursor(inner).consume("include")) {
        file_.has_includes = true;
        draft_.note(inner.origin, "included files are not read; paste them in if RIP needs them");
      }
      return false;
    };
    Cursor cursor(statement);
    const bool is_template = cursor.consume("template");
    if ((is_template || cursor.consume("protocol")) && !cursor.at_end()) {
      read_protocol(cursor, statement, is_template);
    } else {
      note_unread(statement);
    }
    any_statement(statement.block, note_unread);
  }

  void read_protocol(Cursor& cursor, const Statement& statement, bool is_template) {
    const std::string kind = lower_case(cursor.text("a kind"));
    const bool is_ipv6 = cursor.consume("ng") || cursor.consume("v3");
    cursor.consume("v2");
    std::string name;
    if (!cursor.at_end() && !cursor.starts_with("from")) name = cursor.text("a name");
    Protocol protocol;
    if (cursor.consume("from")) protocol = inherited(cursor.peek().text, statement, kind);
    protocol.origin = statement.origin;
    protocol.kind = kind;
    const Family family = is_ipv6 ? Family::ipv6 : family_;
    for (const Statement& option : statement.block) read_option(option, family, protocol);
    if (is_template) {
      templates_[name] = std::move(protocol);
      return;
    }
    if (protocol.channels.empty() && (file_.is_version_1 || kind == "rip"))
      protocol.channels.try_emplace(family);
    // BIRD numbers the protocols that have no name.
    if (name.empty()) name = fmt::format("{}{}", kind, ++unnamed_[kind]);
    file_.symbols.sources[name] = source_of_kind(kind);
    file_.protocols.push_back(std::move(protocol));
  }

  Protocol inherited(const std::string& name, const Statement& statement, const std::string& kind) {
    const auto parent = templates_.find(name);
    if (parent == templates_.end()) {
      if (kind == "rip") draft_.note(statement.origin, "its template is not defined");
      return {};
    }
    inherited_options_ += parent->second.options.size();
    for (const auto& [family, channel] : parent->second.channels)
      inherited_options_ += channel.others.size();
    if (inherited_options_ > max_inherited_options)
      throw OverLimit(statement.origin.file, statement.origin.line, max_inherited_options,
                      "options inherited from templates");
    return parent->second;
  }

  static void read_option(const Statement& option, Family family, Protocol& protocol) {
    Cursor cursor(option);
    if (const auto own = channel_family(option)) {
      Channel& channel = protocol.channels[*own];
      for (const Statement& inner : option.block) {
        if (!read_channel_option(inner, channel)) channel.others.push_back(&inner);
      }
    } else if (cursor.consume("disabled")) {
      protocol.is_disabled = cursor.flag();
    } else if (cursor.consume("vrf") && !cursor.at_end()) {
      protocol.vrf = lower_case(cursor.peek().text) == "default" ? "" : cursor.peek().text;
    } else if (Channel scratch; read_channel_option(option, scratch)) {
      const Family target = protocol.channels.empty() ? family : protocol.channels.begin()->first;
      read_channel_option(option, protocol.channels[target]);
    } else if (!cursor.consume("description")) {
      protocol.options.push_back(&option);
    }
  }

  const std::vector<Statement>& statements_;
  Family family_;
  Draft& draft_;
  BirdFile file_;
  std::map<std::string, Protocol> templates_;
  std::map<std::string, int> unnamed_;
  std::size_t inherited_options_ = 0;
};

}  // namespace

bool Channel::imports() const {
  return import_filter == nullptr || !Cursor(*import_filter).consume("import none");
}

bool Channel::exports() const {
  return export_filter != nullptr && !Cursor(*export_filter).consume("export none");
}

BirdFile read_protocols(const TextFile& file, const std::vector<Statement>& statements,
                        Draft& draft) {
  return ProtocolReader(file, statements, draft).read();
}

}  // namespace verip::importer
