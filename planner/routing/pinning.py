"""From a path to the shortest segment list that holds traffic on exactly that path."""

from collections.abc import Collection, Sequence

import numpy as np

from planner.routing.arrays import NO_LABEL, Forwarding, Indexes
from planner.routing.compile import as_int, inner_kernel, part
from planner.routing.ecmp import Wave, next_hops, receiver


@part
def _is_only_hop(forwarding: Forwarding, destination: int, arcs: Indexes, found: Indexes) -> bool:
    """Whether a packet with the destination's label can leave only by this arc, or these two."""
    distance, vertex = forwarding.distance[destination], as_int(forwarding.hops.tail_node[arcs[0]])
    if distance[vertex] >= NO_LABEL:
        return False
    for arc in arcs:
        count = next_hops(forwarding, distance, vertex, found, 0)
        if count != 1 or forwarding.hops.carrier[found[0]] != arc:
            return False
        vertex = receiver(forwarding, as_int(found[0]))
    return True


@inner_kernel
def _fill_earliest(
    forwarding: Forwarding, walk: Indexes, found: Indexes, earliest: Indexes
) -> None:
    """Per place on the walk, the first place from which the walk is the one route to there."""
    tail, is_lan = forwarding.hops.tail_node, forwarding.graph.is_lan
    for end in range(1, len(walk) + 1):
        destination, start = as_int(tail[walk[end - 1] ^ 1]), end
        while start > 0 and not is_lan[destination]:
            before = max(start - 1 - is_lan[tail[walk[start - 1]]], 0)
            if not _is_only_hop(forwarding, destination, walk[before:start], found):
                break
            start = before
        earliest[end] = start


class Pinner:
    """Pins paths in one state of a network. `forwarding` must cover their routers."""

    def __init__(self, forwarding: Forwarding) -> None:
        self._forwarding, self._found = forwarding, Wave.of(forwarding).arc
        self._tail, self._is_lan = forwarding.hops.tail_node, forwarding.graph.is_lan

    def pin(self, arcs: Sequence[int] | Indexes, stops: Collection[int] = ()) -> tuple[int, ...]:
        """The encoded segments that send all traffic along a walk between routers.

        The list leaves out the target. A node segment is used only where the walk is the one route
        to it. Elsewhere a link segment is, or two across a LAN. Each label goes as far as it can.
        In one area that gives the fewest labels (see `model.labels`), since every part of a unique
        shortest path is one too.

        `stops` are places on the walk, as counts of arcs travelled, that the list must name so
        that traffic still passes them after a failure.
        """
        walk, earliest = np.array(arcs, np.int32), np.zeros(len(arcs) + 1, np.int32)
        _fill_earliest(self._forwarding, walk, self._found, earliest)
        heads = self._tail[walk ^ 1].tolist()
        segments: list[int] = []
        position = 0
        for stop in sorted({*stops, len(walk)}):
            while position < stop:
                if end := next(
                    (x for x in range(stop, position, -1) if earliest[x] <= position), 0
                ):
                    position = end
                    segments.append(heads[end - 1])
                    continue
                if segments and segments[-1] >= 0 and position not in stops:
                    segments.pop()  # a link segment is reached over shortest paths anyway
                hop = walk[position : position + 1 + int(self._is_lan[heads[position]])]
                segments += (~hop).tolist()
                position += len(hop)
        return tuple(segments[:-1] if segments and segments[-1] >= 0 else segments)
