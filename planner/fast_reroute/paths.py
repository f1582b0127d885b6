"""Single shortest paths and counts of disjoint paths, as kernels."""

import numpy as np

from planner.routing.arrays import UNREACHABLE, Graph, Indexes, Integers
from planner.routing.compile import as_int, kernel, part
from planner.routing.shortest_paths import distances_to, leads_on


@kernel
def distances(graph: Graph, target: int) -> Integers:
    """Each node's distance to the target."""
    distance = np.empty(len(graph.transit), np.int64)
    order = np.empty(len(graph.transit), np.int32)
    heap = np.empty(len(graph.tail) + 2, np.int64)
    distances_to(graph, np.full(1, target, np.int32), distance, order, heap)
    return distance


@part
def first_next_hop(graph: Graph, distance: Integers, node: int) -> int:
    for slot in range(graph.out_start[node], graph.out_start[node + 1]):
        if leads_on(graph, distance, node, as_int(graph.out_arcs[slot])):
            return as_int(graph.out_arcs[slot])
    return -1


@kernel
def path_along(graph: Graph, distance: Integers, source: int, target: int) -> Indexes:
    """The arcs of one shortest path, given the distances to the target. Empty if there is none."""
    arcs, count = np.empty(len(distance), np.int32), 0
    while source != target and distance[source] < UNREACHABLE:
        arcs[count] = first_next_hop(graph, distance, source)
        source = as_int(graph.head[arcs[count]])
        count += 1
    return arcs[:count]


@part
def _find_room(
    graph: Graph, room: Integers, source: int, target: int, entered_by: Integers, queue: Integers
) -> bool:
    """Search breadth first over arcs with room, noting the arc that enters each node."""
    for node in range(len(entered_by)):
        entered_by[node] = -1
    queue[0], done, queued = source, 0, 1
    while done < queued and entered_by[target] < 0:
        node = queue[done]
        done += 1
        for slot in range(graph.out_start[node], graph.out_start[node + 1]):
            queued = _enter(graph, room, graph.out_arcs[slot], entered_by, queue, queued)
        for slot in range(graph.in_start[node], graph.in_start[node + 1]):
            back = np.int32(graph.in_arcs[slot] ^ 1)  # undoes flow, even on a one-way link
            queued = _enter(graph, room, back, entered_by, queue, queued)
    return bool(entered_by[target] >= 0)


@part
def _enter(
    graph: Graph, room: Integers, arc: np.int32, entered_by: Integers, queue: Integers, queued: int
) -> int:
    head = graph.head[arc]
    if room[arc] <= 0 or entered_by[head] >= 0 or head == queue[0]:
        return queued
    entered_by[head], queue[queued] = arc, head
    return queued + 1


@kernel
def disjoint_paths(graph: Graph, capacity: Integers, source: int, target: int, enough: int) -> int:
    """How many paths fit within the capacities of a network's arcs, counted up to `enough`."""
    room = capacity.copy()
    entered_by = np.empty(len(graph.transit), np.int64)
    queue = np.empty(len(graph.transit), np.int64)
    found = 0
    while found < enough and _find_room(graph, room, source, target, entered_by, queue):
        node = target
        while node != source:
            arc = entered_by[node]
            room[arc] -= 1
            room[arc ^ 1] += 1
            node = as_int(graph.tail[arc])
        found += 1
    return found


def unit_capacities(graph: Graph, target: int) -> Integers:
    """1 for each arc that a path to the target may use, and otherwise 0."""
    passable = graph.transit[graph.head] | (graph.head == target)
    return (passable & (graph.cost < UNREACHABLE)).astype(np.int64)
