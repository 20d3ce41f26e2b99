#include "research/report/network_picture.hpp"

#include <cmath>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "research/report/escaping.hpp"
#include "research/report/html/layout.hpp"

namespace verip {
namespace {

constexpr std::size_t max_named_routers = 120;
constexpr std::size_t max_routers_on_a_phone = 25;
constexpr std::size_t longest_label = 16;

// By role.
constexpr std::array role_shapes = {
    R"(<circle class="plain" r="7"/>)",
    R"(<rect class="upgraded" x="-8" y="-8" width="16" height="16"/>)",
    R"(<path class="attacker" d="M0-15L14 10H-14Z"/>)"};
constexpr std::array role_names = {"plain RIP", "upgraded", "attacker"};
constexpr std::array role_styles_in_dot = {"shape=ellipse", "shape=box, style=bold",
                                           "shape=triangle, style=filled"};

// Shortens a name to longest_label characters. UTF-8 continuation bytes (10xxxxxx) do not count.
std::string label_of(const std::string& name) {
  std::string label = printable(name);
  std::size_t characters = 0;
  const auto cut = std::ranges::find_if(
      label, [&](char byte) { return (byte & 0xC0) != 0x80 && ++characters > longest_label; });
  return cut == label.end() ? label : std::string(label.begin(), cut) + "…";
}

// Parallel links bend, each further than the last.
std::string path_between(Place from, Place to, int earlier) {
  const int step = (earlier + 1) / 2;
  const double bend = (earlier % 2 == 0 ? -22.0 : 22.0) * step /
                      std::max(1.0, std::hypot(to.x - from.x, to.y - from.y));
  return fmt::format("M{:.0f} {:.0f}Q{:.0f} {:.0f} {:.0f} {:.0f}", from.x, from.y,
                     (from.x + to.x) / 2 + bend * (to.y - from.y),
                     (from.y + to.y) / 2 - bend * (to.x - from.x), to.x, to.y);
}

std::string links_picture(const Manifest& manifest, const Manifest& wiring, const Layout& layout) {
  std::string svg;
  std::map<std::pair<RouterId, RouterId>, int> drawn;
  for (std::size_t index = 0; index < wiring.link_count(); ++index) {
    const std::vector<LinkEnd>& ends = wiring.link(id_at<LinkId>(index)).ends;
    std::string path;
    if (ends.size() == 2) {
      const std::pair<RouterId, RouterId> pair = std::minmax(ends[0].router, ends[1].router);
      path = path_between(layout.routers[raw(pair.first)], layout.routers[raw(pair.second)],
                          drawn[pair]++);
    } else {
      for (const LinkEnd& end : ends)
        path += path_between(layout.hubs[index], layout.routers[raw(end.router)], 0);
    }
    svg += fmt::format("<path class=\"link{}\" data-link=\"{}\" d=\"{}\"/>\n",
                       index < manifest.link_count() ? "" : " tunnel", index, path);
  }
  return svg;
}

std::string legend_of(const std::vector<Role>& roles, bool is_run, bool has_tunnels) {
  std::string html = "<div class=\"legend\">";
  const auto add = [&](std::string_view shape, std::string_view meaning) {
    html += fmt::format(R"(<span><svg viewBox="-22 -15 44 30">{}</svg>{}</span>)", shape, meaning);
  };
  for (const Role role : std::set(roles.begin(), roles.end()))
    add(role_shapes[raw(role)], role_names[raw(role)]);
  if (is_run) {
    add(R"(<path class="link diverted" style="stroke-width:10" d="M-14 0H14"/>)",
        "diverted traffic");
    add(R"(<path class="link down" style="stroke-width:3" d="M-18 0H18"/>)", "link down");
  }
  if (has_tunnels) add(R"(<path class="link tunnel" d="M-20 0H20"/>)", "tunnel");
  return html + "</div>\n";
}

}  // namespace

std::string network_picture(const Manifest& manifest, const Manifest& wiring,
                            const std::vector<Role>& roles, bool is_run) {
  const Layout layout = lay_out(manifest);
  const double width = layout.size.x + 140;
  std::string html = legend_of(roles, is_run, wiring.link_count() > manifest.link_count());
  html += fmt::format(
      R"(<div class="wide network{}"><svg role="img" aria-label="The network" viewBox="-70 -25 {:.0f} {:.0f}" style="max-width:{:.0f}px">)",
      roles.size() > max_routers_on_a_phone ? " large" : "", width, layout.size.y + 60,
      1.3 * width);
  html += links_picture(manifest, wiring, layout);
  for (const RouterId router : manifest.routers()) {
    const Place& place = layout.routers[raw(router)];
    const Role role = roles[raw(router)];
    html +=
        fmt::format("<g transform=\"translate({:.0f} {:.0f})\"><title>{}</title>{}", place.x,
                    place.y, html_text(printable(manifest.name(router))), role_shapes[raw(role)]);
    if (roles.size() <= max_named_routers || role == Role::attacker)
      html += fmt::format(R"(<text class="name" y="25">{}</text>)",
                          html_text(label_of(manifest.name(router))));
    html += "</g>\n";
  }
  return html + "</svg></div>\n";
}

std::string network_dot(const Manifest& manifest, const std::vector<Role>& roles) {
  std::string dot = "graph network {\n";
  for (const RouterId router : manifest.routers()) {
    dot +=
        fmt::format("  r{} [label={}, {}];\n", raw(router) + 1, dot_string(manifest.name(router)),
                    role_styles_in_dot[raw(roles[raw(router)])]);
  }
  for (std::size_t index = 0; index < manifest.link_count(); ++index) {
    const std::vector<LinkEnd>& ends = manifest.link(id_at<LinkId>(index)).ends;
    if (ends.size() == 2) {
      dot += fmt::format("  r{} -- r{};\n", raw(ends[0].router) + 1, raw(ends[1].router) + 1);
      continue;
    }
    dot += fmt::format("  lan{} [shape=point];\n", index + 1);
    for (const LinkEnd& end : ends)
      dot += fmt::format("  lan{} -- r{};\n", index + 1, raw(end.router) + 1);
  }
  return dot + "}\n";
}

}  // namespace verip
