// Wang et al., "A secure routing model based on distance vector routing algorithm", 2014. See
// docs/defences/auxiliary.md.
//
// Each router has all three of the model's roles. As an auxiliary node it gives its neighbours its
// signed table. As the measurement root it shows those tables to whoever asks. As the measurement
// node it asks, and judges the root's claims by them.
#pragma once

#include "defence/published/auxiliary/method.hpp"
#include "defence/published/auxiliary/tables.hpp"
#include "defence/published/shared/attribute_defence.hpp"
#include "defence/published/shared/prober.hpp"

namespace verip::auxiliary {

DefenceKind kind();

struct Settings {
  std::size_t threshold = 2;
  int metric_change = 1;  // The least change of a metric that causes a check.
  Duration interval{};    // Between checks of each neighbour; zero for none.
  bool watches_traffic = true;
  Duration freshness{};
  bool confidential = false;  // The paper's information level.
  PlainRouters plain_routers{};
};

class Auxiliary : public AttributeDefence {
 public:
  static constexpr std::string_view name = "auxiliary";
  static Settings read_settings(const Field& table, const RouterConfig& router);

  Auxiliary(DefenceContext& context, const Settings& settings);

  Verdict judge(const Claim& claim) override;

 protected:
  // Our table for one neighbour: as its auxiliary node, or as the root to support our own claims.
  virtual Rows rows_for(RouterId reader, bool as_auxiliary);
  bool process_attributes(RouterId neighbour, const RouteAttributes& attributes) override;
  Reception process_message(const Message& message) override;

  // The fresh tables of our neighbours.
  virtual std::vector<const SignedTable*> auxiliary_tables() const;
  // The sender's neighbours by the manifest, with their tables if they are among these.
  std::vector<AuxiliaryNode> auxiliary_nodes(RouterId sender, std::span<const Table* const> tables,
                                             RouterId origin, wire::NameHash next_hop) const;
  const Settings& settings() const { return settings_; }

 private:
  // A neighbour, in each of its roles.
  struct Peer {
    Bytes raw_table;  // As received, to skip verifying it twice.
    std::optional<SignedTable> table;
    std::optional<std::uint64_t> its_request;
    Bytes our_answer;
    std::optional<std::uint64_t> our_request;
    Time requested;
    Time next_check;
    std::map<RouterId, std::pair<Metric, Time>> claimed_since;
  };

  RouteAttributes attributes_for(RouterId receiver) override;
  void prepare() override {
    std::erase_if(signed_, [this](const SignedTable& one) { return !is_reusable(one); });
  }
  void request_proof(RouterId neighbour, RouterId origin) override;
  void advance() override;

  bool is_reusable(const SignedTable& own) const {
    return own.table.is_fresh(context().wall_time(), settings_.freshness / 3);
  }
  const SignedTable* sign(Rows rows);
  void request(RouterId neighbour);
  bool process_aggregate(RouterId neighbour, Peer& peer, ByteView aggregate);
  void watch_traffic();

  Settings settings_;
  Prober prober_;
  std::map<RouterId, Peer> peers_;
  std::deque<SignedTable> signed_;  // Our latest signed tables, for reuse.
  std::size_t probes_sent_ = 0;
  Time next_round_;
};

}  // namespace verip::auxiliary
