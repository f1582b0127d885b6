"""Circular routing on arc-disjoint spanning trees, emulated with link segments."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from planner.fast_reroute.hops import HopGraph
from planner.fast_reroute.packets import Packet, Scheme
from planner.fast_reroute.paths import disjoint_paths, distances, first_next_hop, unit_capacities
from planner.routing.arrays import UNREACHABLE, Graph, Indexes, Integers
from planner.routing.compile import as_int, kernel
from planner.routing.queues import heap_pop, heap_push

_SHARED = 1 << 30  # the capacity of a bridge, which every tree has to cross
_ARC_BITS = 18  # a heap entry is `distance << _ARC_BITS | arc`


@kernel
def _count_trees(graph: Graph, spare: Integers, distance: Integers, root: int) -> int:
    """Let all trees share the bridges, and return how many fit on the other arcs."""
    exits = np.full(len(distance), -1, np.int64)
    for node in range(len(distance)):
        if 0 < distance[node] < UNREACHABLE:
            arc = exits[node] = first_next_hop(graph, distance, node)
            spare[arc] = 0
            spare[arc] = 1 if disjoint_paths(graph, spare, node, root, 1) else _SHARED
    count = as_int(_SHARED)
    for node in range(len(distance)):
        if exits[node] >= 0 and spare[exits[node]] == 1:
            count = disjoint_paths(graph, spare, node, root, count)
    return 1 if count == _SHARED else count


@kernel
def _take_tree(graph: Graph, spare: Integers, root: int, still_needed: int) -> Indexes:
    """Grow a tree as Dijkstra would, refusing each arc that later trees cannot do without.

    Lovász's proof of Edmonds' theorem shows that this never gets stuck.
    """
    leaving = np.full(len(graph.transit), -1, np.int32)
    heap = np.empty(len(graph.tail) + 1, np.int64)
    size, joined, distance = 0, root, 0
    while joined >= 0:
        for slot in range(graph.in_start[joined], graph.in_start[joined + 1]):
            arc = as_int(graph.in_arcs[slot])
            if spare[arc] > 0:
                size = heap_push(heap, size, distance + graph.cost[arc] << _ARC_BITS | arc)
        joined = -1
        while joined < 0 and size > 0:
            distance, arc = heap[0] >> _ARC_BITS, heap[0] & (1 << _ARC_BITS) - 1
            size = heap_pop(heap, size)
            tail = as_int(graph.tail[arc])
            if tail != root and leaving[tail] < 0:
                spare[arc] -= 1
                if disjoint_paths(graph, spare, tail, root, still_needed) == still_needed:
                    leaving[tail], joined = arc, tail
                else:
                    spare[arc] += 1
    return leaving


def pack_trees(graph: Graph, root: int) -> list[Indexes]:
    """Spanning trees towards the root, each as the arc that leaves each node, or -1.

    They share no arc but the bridges, and are as many as the connectivity apart from those.
    """
    spare = unit_capacities(graph, root)
    count = _count_trees(graph, spare, distances(graph, root), root)
    return [_take_tree(graph, spare, root, left) for left in reversed(range(count))]


class Arborescences(Scheme):
    """After Chiesa et al. (2016): at a dead link, a packet moves on to the next tree.

    Each router forces one link at a time. A packet's memory is its tree, which a real router
    reads from the link that it came in on. Unlike in the paper, packets follow the IGP until
    they meet a failure.
    """

    def __init__(self, hop_graph: HopGraph) -> None:
        super().__init__(hop_graph)
        self._trees = cache(self._hop_trees)

    def _hop_trees(self, target: int) -> list[Indexes]:
        """The trees, with the two arcs across a LAN joined into one hop."""
        network = self.hop_graph.network
        trees = pack_trees(network.graph, target)
        for tree in trees:
            heads = network.head[tree]
            for node in np.flatnonzero((tree >= 0) & network.is_lan[heads] & (heads != target)):
                tree[node] = self.hop_graph.hop_over[tree[node], tree[heads[node]]]
        return trees

    def detours(self, packet: Packet, hop: int, arc: int) -> Iterator[Packet]:
        router, target = packet.router, packet.stack[-1]
        trees = self._trees(target)
        for turn in range(len(trees)):
            tree = (packet.memory + turn) % len(trees)
            onward = trees[tree].item(router)
            if onward >= 0 and not self.hop_graph.links[onward] >> arc // 2 & 1:
                yield Packet(router, (~onward, target), tree + 1)

    def steer(self, packet: Packet) -> Packet:
        router, (target,), tree = packet
        return Packet(router, (~self._trees(target)[tree - 1].item(router), target), tree)

    def tree(self, packet: Packet) -> int | None:
        return packet.memory or None
