#include "defence/strict/strict.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "defence/strict/bound.hpp"
#include "defence/strict/forwarding.hpp"
#include "defence/strict/inflation.hpp"
#include "defence/strict/participant.hpp"
#include "defence/topology/topology.hpp"

namespace verip::strict {
namespace {

struct Settings {
  bool checks_forwarding = true;
  bool checks_inflation = true;
  Duration probe_spacing{};
};

class Strict final : public Participant {
 public:
  Strict(DefenceContext& context, const Settings& settings)
      : Participant(context),
        settings_(settings),
        topology_(topology::make(context)),
        bound_(view()),
        inflation_(view()) {
    if (settings.checks_forwarding && context.config().private_key)
      forwarding_.emplace(view(), probes(), prompts(), settings.probe_spacing,
                          TrialId{first_number()});
    context.hooks().admit_packet.add(std::bind_front(&Binding::admits, &binding()));
    context.hooks().route_changed.add([this](const Prefix& prefix) {
      inflation_.on_route_changed(prefix);
      if (forwarding_) forwarding_->on_route_changed(prefix);
    });
  }

  Verdict judge(const Claim& heard) override {
    Claim claim = heard;
    const auto correction = prompts().correction(heard);
    if (correction && !correction->is_finite())
      return Verdict::refuse("the neighbour has since said that it has no such route");
    claim.entry.metric = std::max(claim.entry.metric, correction.value_or(claim.entry.metric));
    // Traffic must go where the probes do. A router that is named there offers its own routes.
    claim.entry.next_hop = Address::unspecified(claim.entry.prefix.family());

    Verdict verdict = topology_->judge(claim);
    if (verdict.alarming && claim.neighbour.router &&
        bound_.answers_for_itself(*claim.neighbour.router))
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
    Participant::on_timer();
    if (forwarding_) forwarding_->advance();
  }

 private:
  void on_round() override {
    bound_.forget_old_doubts();
    if (view().context.config().private_key) inflation_.give_accounts();
    if (settings_.checks_inflation) inflation_.check_neighbours();
    if (++rounds_ > 1) say_what_is_missing();
  }

  void on_paths_changed(LiveGraph& before) override {
    inflation_.note_excess(before);
    for (const Neighbour* neighbour : view().context.links().neighbours().all())
      view().context.reconsider_all(neighbour->id);
    if (forwarding_) forwarding_->on_graph_changed(before);
  }

  void on_prompt(const Prompts::Question& question) override {
    if (forwarding_) forwarding_->on_prompt(question);
  }
  void on_reply(RouterId sender, const Prompts::Question& reply) override {
    if (forwarding_) forwarding_->on_reply(sender, reply);
  }
  void on_arrival(RouterId destination, TrialId trial) override {
    if (forwarding_) forwarding_->on_arrival(destination, trial);
  }

  std::string what_is_missing() const {
    const DefenceContext& context = view().context;
    if (!context.config().private_key)
      return "without private_key_file, only this router's own links are known; the rest is "
             "checked as by topology";
    std::vector<RouterId> unheard = context.manifest().routers();
    std::erase_if(unheard, [this](RouterId router) { return view().graph->counts(router); });
    std::vector<std::string> parts;
    if (!unheard.empty())
      parts.push_back(
          fmt::format("no fresh link state from {}; their links are checked as by topology",
                      join_briefly(context.manifest().names(unheard))));
    if (!view().own.hears_probes) {
      parts.emplace_back("forwarding is not checked until veripd is restarted as root");
    } else if (forwarding_ && context.manifest().router(context.self()).addresses.empty()) {
      parts.emplace_back(
          "forwarding is not checked, since the manifest gives this router no address");
    }
    return join(parts, "; ");
  }

  void say_what_is_missing() {
    const std::string missing = what_is_missing();
    if (std::exchange(missing_, missing) == missing) return;
    if (missing.empty()) {
      view().context.inform("every router's link state is fresh");
    } else {
      view().context.warn(missing);
    }
  }

  Settings settings_;
  std::unique_ptr<Defence> topology_;
  LiveBound bound_;
  Inflation inflation_;
  std::optional<Forwarding> forwarding_;
  std::uint64_t rounds_ = 0;
  std::optional<std::string> missing_;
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
