#include "base/format.hpp"
#include "control/table.hpp"
#include "defence/registry.hpp"
#include "research/attack/catalogue.hpp"
#include "research/cli/commands.hpp"
#include "research/cli/options.hpp"
#include "research/topology/built_in.hpp"
#include "research/topology/generators.hpp"

namespace verip {
namespace {

class Listing {
 public:
  void start(const std::string& key, const std::string& heading) {
    section_ = &document_.set(key, Value::List());
    tables_.push_back(Table({heading, ""}));
  }

  void add(std::string_view name, std::string_view summary) {
    section_->push_back(Value::object({{"name", name}, {"summary", summary}}));
    tables_.back().add({fmt::format("  {}", name), std::string(summary)});
  }

  const Value& document() const { return document_; }
  std::string text() const { return fmt::format("{}", fmt::join(tables_, "\n")); }

 private:
  Value document_;
  Value* section_ = nullptr;
  std::vector<Table> tables_;
};

int run_list_command(const Arguments& arguments) {
  Listing listing;
  listing.start("defences", "Defences");
  listing.add("none", "plain RIP");
  listing.add("auth", "RFC 4822 authentication alone; the others run on top of it");
  for (const DefenceKind& kind : defence_kinds()) listing.add(kind.name, kind.summary);
  listing.start("attacks", "Attacks");
  for (const AttackKind& kind : attack_kinds()) listing.add(kind.name, kind.summary);
  listing.start("networks", "Built-in networks");
  for (const BuiltIn& network : built_ins()) listing.add(network.name, network.summary);
  listing.start("generators", "Generators");
  for (const std::string& example : generator_examples()) listing.add(example, "");
  return print_result(arguments, listing.document(),
                      listing.text() + "The last three also take ,degree=D and ,seed=S.\n");
}

}  // namespace

Command list_command() {
  return {"list",
          "List the defences, attacks, built-in networks and generators",
          "verip list",
          {json_option()},
          run_list_command};
}

}  // namespace verip
