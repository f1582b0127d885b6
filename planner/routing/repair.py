"""Mending the routes to one destination after arcs fail or change their costs.

This is the method of Ramalingam and Reps (1996): the vertices behind an arc that got worse are
marked, and Dijkstra's algorithm runs from the edge of the marked part and from improved arcs.
Where areas apply, a link must not come up, since a route of a better kind may be advertised at a
higher cost.
"""

from typing import NamedTuple

import numpy as np

from planner.routing.arrays import (
    UNREACHABLE,
    Flags,
    Forwarding,
    Graph,
    Indexes,
    Integers,
    at,
    slots_of,
)
from planner.routing.compile import as_int, as_unsigned, inline_part, part
from planner.routing.ecmp import sender
from planner.routing.queues import NODE_BITS, NODE_MASK, heap_pop, heap_push
from planner.routing.shortest_paths import leads_on, offer, offer_at


class Mending(NamedTuple):
    """The arcs that have changed, and scratch space. The flags are all false between uses."""

    changed: Indexes  # the graph has their new costs
    old_cost: Integers  # in the order of `changed`
    heap: Integers
    is_marked: Flags
    marked: Indexes  # the vertices whose routes crossed an arc that got worse
    is_listed: Flags
    listed: Indexes  # the routers and LANs that may have other next hops now

    @classmethod
    def of(cls, graph: Graph) -> "Mending":
        vertices, arcs = len(graph.is_lan), len(graph.tail)
        return cls(
            np.empty(arcs, np.int32),
            np.empty(arcs, np.int64),
            np.empty(3 * arcs + 2 * vertices + 1, np.int64),
            np.zeros(vertices, bool),
            np.empty(vertices, np.int32),
            np.zeros(vertices, bool),
            np.empty(vertices, np.int32),
        )


@inline_part
def note_change(graph: Graph, mending: Mending, changes: int, arc: int, cost: int) -> int:
    """Give an arc a new cost, and add it to the changed arcs. Returns their new number."""
    if graph.cost[arc] == cost:
        return changes
    mending.changed[changes], mending.old_cost[changes] = arc, graph.cost[arc]
    graph.cost[arc] = cost
    return changes + 1


@inline_part
def is_affected(graph: Graph, distance: Integers, mending: Mending, changes: int) -> bool:
    """Whether a changed arc was, or now is, on a route in this row of distances."""
    for place in range(changes):
        arc = as_int(mending.changed[place])
        before = offer_at(graph, distance, arc, mending.old_cost[place])
        least = min(before, offer(graph, distance, arc))
        if least <= distance[graph.tail[arc]] and least < UNREACHABLE:
            return True
    return False


@inline_part
def _mark(mending: Mending, marked: int, vertex: int) -> int:
    if mending.is_marked[vertex]:
        return marked
    mending.is_marked[vertex], mending.marked[marked] = True, vertex
    return marked + 1


@inline_part
def _lengthen(graph: Graph, distance: Integers, mending: Mending, changes: int) -> int:
    """Mark the vertices behind the arcs that got worse, and raise their distances.

    Behind a single dearer arc they all rise by its step, and most need no more work.
    """
    marked, step = 0, UNREACHABLE
    for place in range(changes):
        arc, old_cost = as_int(mending.changed[place]), mending.old_cost[place]
        own, now = distance[graph.tail[arc]], offer(graph, distance, arc)
        if offer_at(graph, distance, arc, old_cost) == own < min(now, UNREACHABLE):
            step = now - own if marked == 0 and old_cost >= 0 and now < UNREACHABLE else UNREACHABLE
            marked = _mark(mending, marked, as_int(graph.tail[arc]))
    done = 0
    while done < marked:
        vertex = mending.marked[done]
        done += 1
        for slot in slots_of(graph.in_start, vertex):
            arc = as_int(graph.in_arcs[slot])
            tail = at(graph.tail, arc)
            if offer(graph, distance, arc) <= distance[tail] < UNREACHABLE:
                marked = _mark(mending, marked, as_int(tail))
    for vertex in mending.marked[:marked]:
        distance[vertex] = min(distance[vertex] + step, UNREACHABLE)
    return marked


@inline_part
def _accept(
    forwarding: Forwarding,
    distance: Integers,
    mending: Mending,
    vertex: int,
    offered: int,
    size: int,
    listed: int,
) -> tuple[int, int]:
    """Take an offer if it is at least as good. Returns the sizes of the heap and the list."""
    if offered > distance[as_unsigned(vertex)] or offered >= UNREACHABLE:
        return size, listed
    owner, goes_on = forwarding.hops.owner[vertex], offered < distance[vertex]
    if not mending.is_listed[owner]:
        mending.is_listed[owner], mending.listed[listed] = True, owner
        listed += 1
        # Routers split over what is behind a LAN, so those before it feel even a tie.
        goes_on |= forwarding.graph.is_lan[vertex]
    if goes_on:
        distance[vertex] = offered
        size = heap_push(mending.heap, size, offered << NODE_BITS | vertex)
    return size, listed


@part
def repair(
    forwarding: Forwarding, distance: Integers, mending: Mending, changes: int
) -> tuple[int, int]:
    """Mend one row of distances. Returns how many vertices are marked, and how many listed."""
    graph, heap = forwarding.graph, mending.heap
    marked = _lengthen(graph, distance, mending, changes)
    size = listed = 0
    for place in range(marked + changes):
        if place < marked:
            vertex, best = as_int(mending.marked[place]), UNREACHABLE
            for slot in slots_of(graph.out_start, vertex):
                arc = as_int(graph.out_arcs[slot])
                is_inside = mending.is_marked[at(graph.head, arc)]
                best = min(best, offer(graph, distance, arc) + UNREACHABLE * is_inside)
        else:
            arc = as_int(mending.changed[place - marked])
            vertex, best = as_int(graph.tail[arc]), offer(graph, distance, arc)
        size, listed = _accept(forwarding, distance, mending, vertex, best, size, listed)
    while size > 0:
        nearest, settled = heap[0] & NODE_MASK, heap[0] >> NODE_BITS
        size = heap_pop(heap, size)
        if settled == distance[nearest]:
            for slot in slots_of(graph.in_start, nearest):
                arc = as_int(graph.in_arcs[slot])
                vertex, best = as_int(at(graph.tail, arc)), offer(graph, distance, arc)
                size, listed = _accept(forwarding, distance, mending, vertex, best, size, listed)
    for vertex in mending.marked[:marked]:
        mending.is_marked[vertex] = False
    for vertex in mending.listed[:listed]:
        mending.is_listed[vertex] = False
    return marked, listed


@part
def mark_behind(
    before: Forwarding, destination: int, mending: Mending, marked: int, listed: int
) -> int:
    """After `repair`, extend `marked` to all whose distance or whose traffic's paths may differ."""
    graph, hops, distance = before.graph, before.hops, before.distance[destination]
    for vertex in mending.marked[:marked]:
        mending.is_marked[vertex] = True
    # In one area, whatever sends traffic through a marked vertex is marked already.
    done = marked if len(distance) == len(before.node_up) else 0
    for vertex in mending.listed[:listed]:
        marked = _mark(mending, marked, as_int(vertex))
    while done < marked:
        node = as_int(hops.owner[mending.marked[done]])
        marked = _mark(mending, marked, node)
        done += 1
        for arc in graph.out_arcs[graph.out_start[node] : graph.out_start[node + 1]]:
            if hops.owner[graph.head[arc]] == node:
                marked = _mark(mending, marked, as_int(graph.head[arc]))
        for arc in hops.in_arcs[hops.in_start[node] : hops.in_start[node + 1]]:
            if leads_on(graph, distance, sender(before, as_int(arc)), as_int(arc)):
                marked = _mark(mending, marked, sender(before, as_int(arc)))
    for vertex in mending.marked[:marked]:
        mending.is_marked[vertex] = False
    return marked
