"""What an arc offers as a route, and Dijkstra's algorithm over that."""

from typing import NamedTuple

import numpy as np

from planner.routing.areas import border_cost, has_dead_end
from planner.routing.arrays import (
    COST_MASK,
    DRAINED_SUMMARY,
    KIND_SHIFT,
    UNREACHABLE,
    Flags,
    Forwarding,
    Graph,
    Indexes,
    Integers,
    Unsigned,
    at,
)
from planner.routing.compile import (
    as_int,
    as_unsigned,
    in_parallel,
    inline_part,
    inner_kernel,
    part,
)
from planner.routing.queues import (
    NO_ENTRY,
    NODE_BITS,
    NODE_MASK,
    empty_tournament,
    enter,
    heap_pop,
    heap_push,
    withdraw,
)


@inline_part
def may_enter(transit: bool, distance: int) -> bool:
    """Whether a path may lead into a vertex: it carries transit, or it is the destination."""
    return transit | (distance & COST_MASK == 0)


@inline_part
def offer_at(graph: Graph, distance: Integers, arc: int, cost: int) -> int:
    """The distance that an arc would give its tail at this cost; `UNREACHABLE` or more for none."""
    head = at(graph.head, arc)
    onward = distance[head]
    if cost >= 0:
        return as_int(onward + cost if may_enter(graph.transit[head], onward) else UNREACHABLE)
    kind, worst, becomes = onward >> KIND_SHIFT, ~cost >> 2 & 3, ~cost & 3
    advertised = DRAINED_SUMMARY if ~cost >> 4 else onward & COST_MASK
    passed_on = max(kind, becomes) << KIND_SHIFT | advertised
    return as_int(passed_on if kind <= worst else UNREACHABLE)


@inline_part
def offer(graph: Graph, distance: Integers, arc: int) -> int:
    return offer_at(graph, distance, arc, graph.cost[as_unsigned(arc)])


@inline_part
def leads_on(graph: Graph, distance: Integers, vertex: int, arc: int) -> bool:
    """Whether an arc is part of the route of `vertex`, which is its tail or its tail's router."""
    return bool(offer(graph, distance, arc) == distance[vertex] < UNREACHABLE)


@part
def distances_to(
    graph: Graph, members: Indexes, distance: Integers, order: Indexes, heap: Integers
) -> int:
    """Fill `distance` to the nearest member, and `order` with those that have one, nearest first.

    Returns how many do. `heap` is scratch space for one entry per arc and vertex.
    """
    for node in range(len(distance)):
        distance[node] = UNREACHABLE
    size = reached = 0
    for member in members:
        distance[member] = 0
        size = heap_push(heap, size, -1 << NODE_BITS | member)  # before all, since costs may be 0
    while size > 0:
        node, settled = heap[0] & NODE_MASK, heap[0] >> NODE_BITS
        size = heap_pop(heap, size)
        if settled > distance[node]:
            continue
        order[reached] = node
        reached += 1
        if graph.transit[node] or settled < 0:
            for slot in range(graph.in_start[node], graph.in_start[node + 1]):
                arc = graph.in_arcs[slot]
                tail, offered = graph.tail[arc], distance[node] + graph.cost[arc]
                if offered < distance[tail]:
                    distance[tail] = offered
                    size = heap_push(heap, size, offered << NODE_BITS | tail)
    return reached


class _Entering(NamedTuple):
    """`Graph.in_arcs` with tails and costs side by side, in the order that the loop reads them.

    The indexes are unsigned, which saves Numba a test for a negative one at every use.
    """

    start: Unsigned
    tail: Unsigned
    cost: Integers
    is_plain: Flags  # per vertex: it carries transit, and no rule leads to it


@inline_part
def _relax_plain(
    entering: _Entering, node: int, settled: int, distance: Integers, improved: Integers
) -> int:
    """Lower the distances behind a vertex, and list their new entries. No arc needs a branch."""
    count, last = 0, entering.start[node + as_unsigned(1)]
    for slot in range(as_unsigned(entering.start[node]), as_unsigned(last)):
        tail, offered = entering.tail[slot], settled + entering.cost[slot]
        improved[as_unsigned(count)] = offered << NODE_BITS | tail
        count += offered < distance[tail]
        distance[tail] = min(offered, distance[tail])
    return count


@part
def _relax_any(graph: Graph, node: int, distance: Integers, improved: Integers) -> int:
    count = 0
    for arc in graph.in_arcs[graph.in_start[node] : graph.in_start[node + 1]]:
        tail, offered = graph.tail[arc], offer(graph, distance, as_int(arc))
        if offered < distance[tail]:
            distance[tail], improved[count] = offered, offered << NODE_BITS | tail
            count += 1
    return count


@inner_kernel
def _fill_rows(
    forwarding: Forwarding, entering: _Entering, rows: Indexes, queue: Integers, improved: Integers
) -> None:
    seeds = forwarding.destinations
    for row in rows:
        distance, order = forwarding.distance[row], forwarding.order[row]
        for vertex in range(len(distance)):
            distance[vertex] = UNREACHABLE
        reached, entry = 0, NO_ENTRY
        for seed in range(seeds.start[row], seeds.start[row + 1]):
            distance[seeds.vertex[seed]] = seeds.distance[seed]
            first = seeds.distance[seed] << NODE_BITS | seeds.vertex[seed]
            enter(queue, first & NODE_MASK, first)
            entry = min(entry, first)
        while entry != NO_ENTRY:
            node, settled = as_unsigned(entry & NODE_MASK), entry >> NODE_BITS
            order[as_unsigned(reached)] = node
            reached += 1
            entry = withdraw(queue, node)
            if entering.is_plain[node]:
                count = _relax_plain(entering, node, settled, distance, improved)
            else:
                count = _relax_any(forwarding.graph, as_int(node), distance, improved)
            for each in range(count):
                enter(queue, improved[each] & NODE_MASK, improved[each])
                entry = min(entry, improved[each])
        forwarding.reached[row] = reached
        forwarding.dead_end[row] = has_dead_end(forwarding, as_int(row))


@inner_kernel
def set_border_costs(forwarding: Forwarding) -> None:
    """Give the rules of border routers the costs that follow from the links that are up."""
    for place in range(len(forwarding.borders.arc)):
        forwarding.graph.cost[forwarding.borders.arc[place]] = border_cost(forwarding, place)


def blocks(graph: Graph, destinations: Indexes) -> list[Indexes]:
    """Destinations in batches for threads. The cut ignores the cores, so sums repeat anywhere."""
    work = len(destinations) * len(graph.tail)
    return np.array_split(destinations.astype(np.int32), min(1 + work // 100_000, 16))


def fill_rows(forwarding: Forwarding, destinations: Indexes) -> None:
    """Compute the routes to these destinations afresh, on every core."""
    graph = forwarding.graph
    is_plain = graph.transit.copy()
    is_plain[graph.head[graph.cost < 0]] = False
    start, tail = graph.in_start.astype(np.uint32), graph.tail[graph.in_arcs].astype(np.uint32)
    entering = _Entering(start, tail, graph.cost[graph.in_arcs], is_plain)

    def fill(block: Indexes) -> None:
        scratch = empty_tournament(len(is_plain)), np.empty(len(tail) + 1, np.int64)
        _fill_rows(forwarding, entering, block, *scratch)

    in_parallel(fill, blocks(graph, destinations))
