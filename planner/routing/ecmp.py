"""Next hops, and what follows from splitting traffic equally over them."""

from typing import NamedTuple

import numpy as np

from planner.routing.arrays import (
    COST_MASK,
    UNREACHABLE,
    Flags,
    Floats,
    Forwarding,
    Indexes,
    Integers,
    Lists,
    at,
    slots_of,
)
from planner.routing.compile import as_int, as_unsigned, inline_part, inner_kernel, part
from planner.routing.queues import NODE_BITS, NODE_MASK, heap_pop, heap_push
from planner.routing.shortest_paths import leads_on


def most_next_hops(forwarding: Forwarding) -> Integers:
    """Per vertex, how many next hops it can have."""
    graph, hops = forwarding.graph, forwarding.hops
    counts = np.diff(hops.out_start).astype(np.int64)
    if graph.is_lan.any():
        arcs = hops.out_arcs[graph.is_lan[graph.head[hops.out_arcs]]]
        np.add.at(counts, hops.owner[graph.tail[arcs]], counts[graph.head[arcs]])
    return counts


class Wave(NamedTuple):
    """Scratch space for traffic on its way to one destination, and the trail that it leaves."""

    pending: Floats  # per vertex; all zero between uses, like `is_queued`
    is_queued: Flags
    heap: Integers
    arc: Indexes  # per step of the trail
    share: Floats  # per step, of all that its router sends
    mbps: Floats  # per step

    @classmethod
    def of(cls, forwarding: Forwarding) -> "Wave":
        graph = forwarding.graph
        vertices, steps = len(graph.is_lan), int(most_next_hops(forwarding).sum()) + 1
        return cls(
            np.zeros(vertices),
            np.zeros(vertices, bool),
            np.empty(vertices + len(graph.tail) + 1, np.int64),
            np.empty(steps, np.int32),
            np.empty(steps),
            np.empty(steps),
        )


@part
def _weighted_next_hops(
    forwarding: Forwarding, distance: Integers, node: int, found: Indexes, count: int
) -> int:
    graph, hops = forwarding.graph, forwarding.hops
    for arc in hops.out_arcs[hops.out_start[node] : hops.out_start[node + 1]]:
        if leads_on(graph, distance, node, as_int(arc)):
            head, routers = as_int(graph.head[arc]), 1
            if graph.is_lan[head] and distance[head] & COST_MASK:
                routers = 0
                for off in hops.out_arcs[hops.out_start[head] : hops.out_start[head + 1]]:
                    routers += leads_on(graph, distance, head, as_int(off))
            for _ in range(routers):
                found[count] = arc
                count += 1
    return count


@inline_part
def next_hops(
    forwarding: Forwarding, distance: Integers, node: int, found: Indexes, first: int
) -> int:
    """List a node's next-hop arcs from `found[first]` on, and return where the list ends.

    An arc to a LAN is listed once per router behind it. `distance` is the destination's row.
    """
    graph, hops = forwarding.graph, forwarding.hops
    end, own = first, distance[as_unsigned(node)]
    if own == 0:
        return first
    # Without a branch per arc, since the processor cannot predict which arcs are shortest.
    for slot in slots_of(hops.out_start, node):
        arc = at(hops.out_arcs, slot)
        found[as_unsigned(end)] = arc
        end += own == distance[at(graph.head, arc)] + graph.cost[arc]
    is_plain = own < UNREACHABLE
    for hop in range(first, end):
        head = at(graph.head, at(found, hop))
        is_plain &= graph.transit[head] & (not graph.is_lan[head])
    return end if is_plain else _weighted_next_hops(forwarding, distance, node, found, first)


@inline_part
def sender(forwarding: Forwarding, arc: int) -> int:
    """The vertex that sends traffic over an arc."""
    return as_int(forwarding.hops.owner[at(forwarding.graph.tail, arc)])


@inline_part
def receiver(forwarding: Forwarding, arc: int) -> int:
    """The vertex that forwards what arrives over an arc."""
    return as_int(forwarding.hops.owner[at(forwarding.graph.head, arc)])


@inline_part
def enqueue(wave: Wave, size: int, distance: Integers, node: int, mbps: float) -> int:
    """Let traffic wait at a node. The farthest node goes first. Returns the size of the heap."""
    place = as_unsigned(node)
    wave.pending[place] += mbps
    if wave.is_queued[place]:
        return size
    wave.is_queued[place] = True
    return heap_push(wave.heap, size, (UNREACHABLE - distance[place]) << NODE_BITS | node)


@part
def spread(
    forwarding: Forwarding, distance: Integers, wave: Wave, size: int, least: float
) -> tuple[int, float]:
    """Send what waits to the destination, visiting only the nodes on its way.

    Amounts up to `least` go no farther. Returns the length of the trail, and how much came to a
    router that has no route.
    """
    steps, dropped = 0, 0.0
    while size > 0:
        node = wave.heap[0] & NODE_MASK
        size = heap_pop(wave.heap, size)
        mbps = wave.pending[node]
        wave.pending[node], wave.is_queued[node] = 0.0, False
        if abs(mbps) <= least:
            continue
        first, steps = steps, next_hops(forwarding, distance, node, wave.arc, steps)
        if distance[node] >= UNREACHABLE:
            dropped += mbps
        share = 1 / max(steps - first, 1)
        for step in range(as_unsigned(first), as_unsigned(steps)):
            wave.share[step], wave.mbps[step] = share, mbps * share
            onward = receiver(forwarding, as_int(wave.arc[step]))
            size = enqueue(wave, size, distance, onward, mbps * share)
    return steps, dropped


@part
def spread_from(
    forwarding: Forwarding, destination: int, start: int, mbps: float, wave: Wave
) -> tuple[int, float]:
    """`spread` for the traffic of one leg."""
    distance = forwarding.distance[destination]
    return spread(forwarding, distance, wave, enqueue(wave, 0, distance, start, mbps), 0.0)


@part
def sum_along(
    forwarding: Forwarding,
    distance: Integers,
    vertices: Indexes,
    arc_value: Floats,
    worst: bool,
    no_route: float,
    total: Floats,
    wave: Wave,
) -> None:
    """Sum `arc_value` from these vertices to the destination. `total` has the sums of the others.

    Over equal-cost paths it takes the largest sum if `worst`, and otherwise the mean by traffic.
    It is quickest with the nearest vertices first.
    """
    stack, found, carrier = wave.heap, wave.arc, forwarding.hops.carrier
    for vertex in vertices:
        total[vertex] = np.nan if distance[vertex] < UNREACHABLE else no_route
    for vertex in vertices:
        stack[0], size = vertex, as_int(np.isnan(total[vertex]))
        while size > 0:
            node, waiting = stack[size - 1], size
            count = next_hops(forwarding, distance, node, found, 0)
            value = -np.inf if worst and count else 0.0
            for hop in range(count):
                stack[size] = receiver(forwarding, as_int(found[hop]))
                onward = total[stack[size]] + arc_value[carrier[found[hop]]]
                if np.isnan(onward):
                    size += 1
                    break
                value = max(value, onward) if worst else value + onward / count
            if size == waiting:
                total[node] = value
                size -= 1


@inner_kernel
def fill_sums(
    forwarding: Forwarding,
    destinations: Indexes,
    vertices: Indexes,
    arc_value: Floats,
    worst: bool,
    no_route: float,
    totals: Floats,
    wave: Wave,
) -> None:
    """`sum_along` from all `vertices` to each of these destinations, into its row of `totals`."""
    for row in destinations:
        distance = forwarding.distance[row]
        sum_along(forwarding, distance, vertices, arc_value, worst, no_route, totals[row], wave)


@inner_kernel
def list_next_hops(
    forwarding: Forwarding, destinations: Indexes, vertices: Indexes, found: Lists
) -> None:
    """The `next_hops` of each of these vertices, to the destination at the same place."""
    start, arcs = found.start, found.items
    for place in range(len(vertices)):
        distance, vertex = forwarding.distance[destinations[place]], as_int(vertices[place])
        start[place + 1] = next_hops(forwarding, distance, vertex, arcs, as_int(start[place]))
