"""The kernels of the optimal flow: moving traffic from dear paths to cheap ones."""

from typing import NamedTuple

import numpy as np

from planner.routing.arrays import Floats, Graph, Indexes, Integers, Lists
from planner.routing.compile import as_int, inline_part, inner_kernel, macro, part
from planner.routing.shortest_paths import distances_to, leads_on

NEGLIGIBLE = 1e-13
"""A share of the traffic to one destination that is only rounding error."""


class Commodities(NamedTuple):
    """The traffic to route. `volume` is 0 at members, and where there is no usable path."""

    members: Lists  # per destination, the nodes at which its traffic may end
    volume: Floats  # [destination, source]
    pinned: Floats  # per arc, the load that cannot move


class Flows(NamedTuple):
    """A routing that may split traffic in any ratio, and what each arc charges for more."""

    members: Lists
    volume: Floats
    flow: Floats  # [destination, arc]
    load: Floats
    capacity: Floats
    price: Floats  # grows by the factor exp(sharpness × utilisation added)


class Tree(NamedTuple):
    """Scratch space for the cheapest paths to one destination."""

    distance: Integers
    order: Indexes
    heap: Integers
    next_arc: Indexes
    visit: Integers  # per node, the last search that passed it
    detour: Indexes  # the arcs that traffic leaves, followed by those it moves to


def new_tree(graph: Graph) -> Tree:
    nodes = len(graph.is_lan)
    return Tree(
        distance=np.empty(nodes, np.int64),
        order=np.empty(nodes, np.int32),
        heap=np.empty(len(graph.tail) + nodes + 1, np.int64),
        next_arc=np.empty(nodes, np.int32),
        visit=np.zeros(nodes, np.int64),
        detour=np.empty(2 * nodes + 1, np.int32),
    )


@inner_kernel
def top_cost(nodes: int) -> float:
    """The largest arc cost that keeps every distance below `UNREACHABLE`."""
    return 2.0**45 / nodes


@macro
def _members_of(flows: Flows, destination: int) -> Indexes:
    start, items = flows.members.start, flows.members.items
    return items[start[destination] : start[destination + 1]]


@part
def _grow_tree(graph: Graph, price: Floats, members: Indexes, tree: Tree) -> int:
    """Find the cheapest paths, using `graph.cost` as scratch. Returns how many nodes have one."""
    dearest = 0.0
    for each in price:
        dearest = max(dearest, each)
    scale = top_cost(len(graph.is_lan)) / dearest
    for arc in range(len(price)):
        graph.cost[arc] = 1 + as_int(price[arc] * scale)
    reached = distances_to(graph, members, tree.distance, tree.order, tree.heap)
    for node in tree.order[:reached]:
        tree.visit[node] = 0
        for arc in graph.out_arcs[graph.out_start[node] : graph.out_start[node + 1]]:
            if leads_on(graph, tree.distance, as_int(node), as_int(arc)):
                tree.next_arc[node] = arc
    return reached


@inline_part
def _fullest_arc(graph: Graph, flow: Floats, node: int) -> int:
    fullest = graph.out_arcs[graph.out_start[node]]
    for arc in graph.out_arcs[graph.out_start[node] : graph.out_start[node + 1]]:
        if flow[arc] > flow[fullest]:
            fullest = arc
    return as_int(fullest)


@inline_part
def _find_detour(
    graph: Graph, flow: Floats, arc: int, tree: Tree, search: int
) -> tuple[int, int, int]:
    """Follow traffic from an arc off the tree until it arrives, or meets the tail's tree path.

    Returns where the dear path starts, where the cheap one starts and where it ends, in
    `tree.detour`. Traffic that runs in a circle is a dear path with no cheap one.
    """
    origin = node = graph.tail[arc]
    while tree.distance[node] > 0:
        tree.visit[node] = search
        node = graph.head[tree.next_arc[node]]
    tree.visit[node] = search
    count = 0
    while flow[arc] > 0:
        tree.detour[count] = arc
        count += 1
        node = graph.head[arc]
        if tree.visit[node] == search or tree.distance[node] == 0:
            end = count
            while origin != node and tree.distance[origin] > 0:
                tree.detour[end] = tree.next_arc[origin]
                origin = graph.head[tree.next_arc[origin]]
                end += 1
            return 0, count, end
        if tree.visit[node] == -search:
            first = 0
            while graph.tail[tree.detour[first]] != node:
                first += 1
            return first, count, count
        tree.visit[node] = -search
        arc = _fullest_arc(graph, flow, node)
    return 0, 0, 0


@inline_part
def _shift_size(
    flows: Flows, flow: Floats, dear: Indexes, cheap: Indexes, sharpness: float
) -> float:
    """How much to move so that both paths cost the same: a Newton step on their log prices."""
    most, dear_price, dear_slope = np.inf, 0.0, 0.0
    for arc in dear:
        most = min(most, flow[arc])
        dear_price += flows.price[arc]
        dear_slope += flows.price[arc] / flows.capacity[arc]
    narrowest, cheap_price, cheap_slope = np.inf, 1e-300, 0.0
    for arc in cheap:
        narrowest = min(narrowest, flows.capacity[arc])
        cheap_price += flows.price[arc]
        cheap_slope += flows.price[arc] / flows.capacity[arc]
    if dear_price <= cheap_price:
        return 0.0
    slope = sharpness * (dear_slope / dear_price + cheap_slope / cheap_price)
    size = min(most, np.log(dear_price / cheap_price) / slope)
    while size * sharpness > narrowest:  # a narrow arc that is cheap now would not stay so
        cheap_price = 0.0
        for arc in cheap:
            cheap_price += flows.price[arc] * np.exp(sharpness * size / flows.capacity[arc])
        if cheap_price <= dear_price:
            break
        size /= 2
    return float(size)


@inline_part
def _add(flows: Flows, flow: Floats, arcs: Indexes, size: float, sharpness: float) -> None:
    for arc in arcs:
        flow[arc] += size
        flows.load[arc] += size
        grown = flows.price[arc] * np.exp(sharpness * size / flows.capacity[arc])
        flows.price[arc] = max(grown, 1e-200)


@inner_kernel
def send_cheapest(graph: Graph, flows: Flows, destinations: Indexes, tree: Tree) -> None:
    """Route the traffic to these destinations, which has no flow yet, over the cheapest paths."""
    for destination in destinations:
        flow, members = flows.flow[destination], _members_of(flows, destination)
        for rank in range(_grow_tree(graph, flows.price, members, tree) - 1, len(members) - 1, -1):
            node = tree.order[rank]
            arc = tree.next_arc[node]
            flow[arc] += flows.volume[destination, node]
            flows.load[arc] += flow[arc]
            if tree.distance[graph.head[arc]] > 0:
                flow[tree.next_arc[graph.head[arc]]] += flow[arc]


@inner_kernel
def rebalance(
    graph: Graph, flows: Flows, destinations: Indexes, tree: Tree, sharpness: float
) -> None:
    """Move each destination's traffic towards its cheapest paths, updating prices as it goes."""
    for destination in destinations:
        flow, search, negligible = flows.flow[destination], 0, 0.0
        members = _members_of(flows, destination)
        for volume in flows.volume[destination]:
            negligible += NEGLIGIBLE * volume
        for rank in range(_grow_tree(graph, flows.price, members, tree) - 1, len(members) - 1, -1):
            node = tree.order[rank]
            for arc in graph.out_arcs[graph.out_start[node] : graph.out_start[node + 1]]:
                if flow[arc] > negligible and arc != tree.next_arc[node]:
                    search += 1
                    first, middle, end = _find_detour(graph, flow, as_int(arc), tree, search)
                    dear, cheap = tree.detour[first:middle], tree.detour[middle:end]
                    size = _shift_size(flows, flow, dear, cheap, sharpness)
                    _add(flows, flow, dear, -size, sharpness)
                    _add(flows, flow, cheap, size, sharpness)


@inner_kernel
def cheapest_total(graph: Graph, flows: Flows, destinations: Indexes, tree: Tree) -> float:
    """Σ volume × distance under the graph's costs, which may hold zeros."""
    total = 0.0
    for destination in destinations:
        members = _members_of(flows, destination)
        reached = distances_to(graph, members, tree.distance, tree.order, tree.heap)
        for node in tree.order[:reached]:
            total += flows.volume[destination, node] * tree.distance[node]
    return total
