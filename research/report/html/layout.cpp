#include "research/report/html/layout.hpp"

#include <gvc.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "base/error.hpp"

namespace verip {
namespace {

// neato takes quadratic time and memory.
constexpr std::size_t max_nodes_for_neato = 600;

// The strings are copies, since agattr() takes non-const pointers.
void set_default(Agraph_t* graph, int kind, std::string name, std::string value) {
  agattr(graph, kind, name.data(), value.data());
}

void move_to_origin(Layout& layout) {
  const double left = std::ranges::min(layout.routers, {}, &Place::x).x;
  const double top = std::ranges::min(layout.routers, {}, &Place::y).y;
  for (std::vector<Place>* places : {&layout.routers, &layout.hubs}) {
    for (Place& place : *places) place = {place.x - left, place.y - top};
  }
  layout.size = {std::ranges::max(layout.routers, {}, &Place::x).x,
                 std::ranges::max(layout.routers, {}, &Place::y).y};
}

}  // namespace

// The nodes are anonymous, so no user's text reaches Graphviz.
Layout lay_out(const Manifest& manifest) {
  const std::unique_ptr<GVC_t, int (*)(GVC_t*)> context(gvContext(), gvFreeContext);
  const std::unique_ptr<Agraph_t, int (*)(Agraph_t*)> owner(
      agopen(nullptr, Agstrictundirected, nullptr), agclose);
  Agraph_t* graph = owner.get();
  set_default(graph, AGNODE, "shape", "point");
  set_default(graph, AGNODE, "label", "");
  set_default(graph, AGEDGE, "len", "1.1");
  set_default(graph, AGRAPH, "K", "1.5");
  set_default(graph, AGRAPH, "pack", "30");
  std::vector<Agnode_t*> routers(manifest.routers().size());
  for (Agnode_t*& router : routers) router = agnode(graph, nullptr, 1);
  std::vector<Agnode_t*> hubs;
  for (const LinkDescription& link : manifest.description().links) {
    Agnode_t* centre =
        link.ends.size() > 2 ? agnode(graph, nullptr, 1) : routers[raw(link.ends[0].router)];
    hubs.push_back(centre);
    for (const LinkEnd& end : link.ends) {
      if (routers[raw(end.router)] != centre)
        agedge(graph, centre, routers[raw(end.router)], nullptr, 1);
    }
  }
  agseterr(AGERR);
  if (gvLayout(context.get(), graph,
               std::cmp_greater(agnnodes(graph), max_nodes_for_neato) ? "sfdp" : "neato") != 0)
    throw Error("Graphviz cannot lay the network out; is its neato plug-in installed?");

  Layout layout;
  const auto place_of = [](Agnode_t* node) { return Place{ND_coord(node).x, ND_coord(node).y}; };
  std::ranges::transform(routers, std::back_inserter(layout.routers), place_of);
  std::ranges::transform(hubs, std::back_inserter(layout.hubs), place_of);
  gvFreeLayout(context.get(), graph);
  move_to_origin(layout);
  return layout;
}

}  // namespace verip
