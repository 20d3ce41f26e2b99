#include "defence/strict/strict.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "defence/strict/forwarding_check.hpp"
#include "defence/strict/inflation_check.hpp"
#include "defence/strict/link_state_protocol.hpp"
#include "defence/strict/live_bound.hpp"
#include "defence/topology/topology.hpp"

namespace verip::strict {
namespace {

struct Settings {
  bool checks_forwarding = true;
  bool checks_inflation = true;
  Duration probe_spacing{};
};

class Strict final : public LinkStateProtocol {
 public:
  Strict(DefenceContext& context, const Settings& settings)
      : LinkStateProtocol(context),
        settings_(settings),
        topology_(topology::make(context)),
        bound_(state()),
        inflation_(state()) {
    if (settings.checks_forwarding && context.config().private_key)
      forwarding_.emplace(state(), probes(), route_queries(), settings.probe_spacing,
                          SessionId{first_number()});
    context.hooks().admit_packet.add(
        std::bind_front(&SenderAuthentication::admits, &sender_authentication()));
    context.hooks().route_changed.add([this](const Prefix& prefix) {
      inflation_.on_route_changed(prefix);
      if (forwarding_) forwarding_->on_route_changed(prefix);
    });
  }

  Verdict judge(const Claim& heard) override {
    Claim claim = heard;
    const auto correction = route_queries().correction(heard);
    if (correction && !correction->is_finite())
      return Verdict::refuse("the neighbour has since said that it has no such route");
    claim.entry.metric = std::max(claim.entry.metric, correction.value_or(claim.entry.metric));
    // Ignore the next-hop field, so that traffic goes where the probes do. The router that the
    // field names offers its own routes anyway.
    claim.entry.next_hop = Address::unspecified(claim.entry.prefix.family());

    Verdict verdict = topology_->judge(claim);
    if (verdict.alarming && claim.neighbour.router &&
        bound_.enforces_strict(*claim.neighbour.router))
      verdict.suspects.resize(1);
    if (verdict.kind == Verdict::Kind::accept) verdict = bound_.judge(claim);
    if (verdict.kind != Verdict::Kind::accept) return verdict;
    if (claim.entry.metric != heard.entry.metric)
      return Verdict::amend(claim.entry, "the neighbour has since given a higher metric");
    if (!heard.entry.next_hop.is_unspecified())
      return Verdict::amend(claim.entry,
                            fmt::format("next hop {} is ignored", heard.entry.next_hop));
    return verdict;
  }

  void on_timer() override {
    LinkStateProtocol::on_timer();
    if (forwarding_) forwarding_->advance();
  }

 private:
  void on_round() override {
    bound_.expire_violations();
    if (state().context.config().private_key) inflation_.update_provenances();
    if (settings_.checks_inflation) inflation_.check_neighbours();
    if (++rounds_ > 1) log_gaps();
  }

  void on_paths_changed(LiveGraph& before) override {
    inflation_.note_excess(before);
    for (const Neighbour* neighbour : state().context.links().neighbours().all())
      state().context.reconsider_all(neighbour->id);
    if (forwarding_) forwarding_->on_graph_changed(before);
  }

  void on_route_query(const RouteQueries::Query& query) override {
    if (forwarding_) forwarding_->on_route_query(query);
  }
  void on_route_reply(RouterId sender, const RouteQueries::Query& reply) override {
    if (forwarding_) forwarding_->on_route_reply(sender, reply);
  }
  void on_probe_arrived(RouterId destination, SessionId session) override {
    if (forwarding_) forwarding_->on_probe_arrived(destination, session);
  }

  std::string describe_gaps() const {
    const DefenceContext& context = state().context;
    if (!context.config().private_key)
      return "without private_key_file, only this router's own links are known; the rest is "
             "checked as by topology";
    std::vector<RouterId> unheard = context.manifest().routers();
    std::erase_if(unheard, [this](RouterId router) { return state().graph->uses_lsa_of(router); });
    std::vector<std::string> parts;
    if (!unheard.empty())
      parts.push_back(
          fmt::format("no fresh link state from {}; their links are checked as by topology",
                      join_briefly(context.manifest().names(unheard))));
    if (!state().own.answers_probes) {
      parts.emplace_back("forwarding is not checked until veripd is restarted as root");
    } else if (forwarding_ && context.manifest().router(context.self()).addresses.empty()) {
      parts.emplace_back(
          "forwarding is not checked, since the manifest gives this router no address");
    }
    if (forwarding_ && state().own.filters_reverse_path) {
      parts.emplace_back(
          "rp_filter is 1, so forwarding is not checked where the way back may differ; set it to "
          "2");
    }
    return join(parts, "; ");
  }

  void log_gaps() {
    const std::string missing = describe_gaps();
    if (std::exchange(logged_gaps_, missing) == missing) return;
    if (missing.empty()) {
      state().context.inform("every router's link state is fresh");
    } else {
      state().context.warn(missing);
    }
  }

  Settings settings_;
  std::unique_ptr<Defence> topology_;
  LiveBound bound_;
  InflationCheck inflation_;
  std::optional<ForwardingCheck> forwarding_;
  std::uint64_t rounds_ = 0;
  std::optional<std::string> logged_gaps_;
};

DefenceFactory configure(const Field& table, const RouterConfig& router) {
  table.allow_only({"forwarding", "inflation", "probe_spacing"});
  Settings settings{.probe_spacing = std::max<Duration>(router.timers.update / 150, 100ms)};
  if (const auto field = table.find("forwarding")) settings.checks_forwarding = field->boolean();
  if (const auto field = table.find("inflation")) settings.checks_inflation = field->boolean();
  if (const auto field = table.find("probe_spacing"))
    settings.probe_spacing = field->seconds(0.01, 60);
  return
      [settings](DefenceContext& context) { return std::make_unique<Strict>(context, settings); };
}

}  // namespace

DefenceKind kind() {
  return {.name = "strict",
          .summary = "topology over the links that are up, with checks of forwarding; recommended",
          .needs_manifest = true,
          .uses_side_channel = true,
          .can_use_keys = true,
          .configure = configure};
}

}  // namespace verip::strict
