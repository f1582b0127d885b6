"""What becomes of a demand: which of its segment lists are used, and how far each one gets."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.routing.arrays import (
    DROPPED,
    NO_LABEL,
    SHORTEST_PATHS,
    UNREACHABLE,
    DemandArrays,
    Floats,
    Forwarding,
    Indexes,
    Legs,
)
from planner.routing.compile import as_int, inline_part, inner_kernel, macro, part
from planner.routing.ecmp import Wave, spread_from

DELIVERED, LOST, ENDPOINT_DOWN = 0, 1, 2
"""A demand's status. It is `LOST` if any share of it is."""
INVALID = -1.0
"""In place of the share that arrives: the head-end does not use the list."""


class Fates(NamedTuple):
    """The legs of every demand, and per demand its status and the share of it that is lost."""

    legs: Legs
    status: NDArray[np.int8]
    lost_share: Floats


@macro
def segments_of(traffic: DemandArrays, segments: Indexes, path: int) -> Indexes:
    return segments[traffic.segment_start[path] : traffic.segment_start[path + 1]]


@inline_part
def ends_of(forwarding: Forwarding, segment: int) -> tuple[int, int]:
    """Where shortest paths take a packet for this segment, and where the packet is after it."""
    if segment >= 0:
        return segment, segment
    tail_node = forwarding.hops.tail_node
    return as_int(tail_node[~segment]), as_int(tail_node[~segment ^ 1])


@inline_part
def arriving(forwarding: Forwarding, start: int, destination: int, wave: Wave) -> float:
    """The share of a leg's traffic that gets to its end."""
    if forwarding.distance[destination, start] >= UNREACHABLE:
        return 0.0
    if not forwarding.dead_end[destination]:
        return 1.0
    share = 1 - spread_from(forwarding, destination, start, 1.0, wave)[1]
    return share if share > 1e-12 else 0.0


@inline_part
def exit_for(forwarding: Forwarding, source: int, target: int, wave: Wave) -> int:
    """The destination that a source sends to: for a group, the best priority that it reaches."""
    fallback = forwarding.destinations.fallback
    while fallback[target] >= 0 and arriving(forwarding, source, target, wave) == 0:
        target = as_int(fallback[target])
    return target


@inline_part
def is_up(forwarding: Forwarding, target: int) -> bool:
    """Whether a node is up, or any member of an exit group."""
    node_up, seeds = forwarding.node_up, forwarding.destinations
    while target >= len(node_up):
        for member in seeds.vertex[seeds.start[target] : seeds.start[target + 1]]:
            if member < len(node_up) and node_up[member]:
                return True
        target = as_int(seeds.fallback[target])
    return target >= 0 and node_up[target]


@inline_part
def _add_leg(legs: Legs, count: int, start: int, end: int, arc: int, share: float) -> int:
    legs.start[count], legs.end[count], legs.arc[count], legs.share[count] = start, end, arc, share
    return count + 1


@inline_part
def _is_adjacent(forwarding: Forwarding, segments: Indexes, index: int) -> bool:
    """Whether a link segment is up. The two onto and off a LAN are one label, and fail as one."""
    head = ends_of(forwarding, as_int(segments[index]))[1]
    off = as_int(segments[min(index + 1, len(segments) - 1)])
    crosses = forwarding.graph.is_lan[head] and off < 0 and ends_of(forwarding, off)[0] == head
    return forwarding.arc_up[~segments[index]] and (not crosses or forwarding.arc_up[~off])


@part
def walk_list(
    forwarding: Forwarding,
    source: int,
    segments: Indexes,
    target: int,
    wave: Wave,
    legs: Legs,
    first: int,
) -> tuple[int, float]:
    """Write a list's legs from `first` on. Returns where they end, and the share that arrives.

    A head-end checks only the first label, unless paths are monitored (RFC 9256 §5.1). A later
    label that is unknown or down drops the traffic at the router that reads it.
    """
    count, position, share, node_count = first, source, 1.0, len(forwarding.node_up)
    for index in range(len(segments) + 1):
        is_target = index == len(segments) or segments[index] >= node_count
        segment = target if is_target else as_int(segments[index])
        stop, after = ends_of(forwarding, segment)
        if stop != position:
            if forwarding.distance[stop, position] >= NO_LABEL:
                break
            count = _add_leg(legs, count, position, stop, as_int(SHORTEST_PATHS), share)
            share *= arriving(forwarding, position, stop, wave)
            position = stop
        if segment < 0:
            if not _is_adjacent(forwarding, segments, index):
                break
            count = _add_leg(legs, count, stop, after, ~segment, share)
            position = after
        if index == len(segments) and (share > 0 or not forwarding.monitored):
            return count, share
    if count == first or forwarding.monitored:
        return first, INVALID
    return _add_leg(legs, count, position, position, as_int(DROPPED), share), 0.0


@inline_part
def walk_igp(
    forwarding: Forwarding, source: int, target: int, wave: Wave, legs: Legs, first: int
) -> tuple[int, float]:
    """`walk_list` for traffic without labels, which a default route can carry too."""
    if source == target:
        return first, 1.0
    if forwarding.distance[target, source] >= UNREACHABLE:
        return first, 0.0
    end = _add_leg(legs, first, source, target, as_int(SHORTEST_PATHS), 1.0)
    return end, arriving(forwarding, source, target, wave)


@part
def _walk_policy(
    forwarding: Forwarding,
    traffic: DemandArrays,
    demand: int,
    target: int,
    wave: Wave,
    legs: Legs,
    first: int,
) -> tuple[int, float]:
    """`walk_list` for all of a demand's lists, among which the valid ones share its traffic."""
    source, count, valid, lost = as_int(traffic.source[demand]), first, 0.0, 0.0
    for path in range(traffic.path_start[demand], traffic.path_start[demand + 1]):
        segments, weight = segments_of(traffic, traffic.segments, path), traffic.weight[path]
        if weight > 0:
            end, arrived = walk_list(forwarding, source, segments, target, wave, legs, count)
            for leg in range(count, end):
                legs.demand[leg], legs.route[leg] = demand, count
                legs.share[leg] *= weight
            if arrived != INVALID:
                count, valid, lost = end, valid + weight, lost + weight * (1 - arrived)
    for leg in range(first, count):
        legs.share[leg] /= valid
    return count, 1 - lost / valid if valid > 0 else INVALID


@inline_part
def resolve(
    forwarding: Forwarding, traffic: DemandArrays, demand: int, wave: Wave, legs: Legs, first: int
) -> tuple[int, int, float]:
    """Write a demand's legs from `first` on. Returns their end, its status and its lost share.

    With no valid list it takes the IGP path, unless it is a service chain.
    """
    source, target = as_int(traffic.source[demand]), as_int(traffic.target[demand])
    if not (forwarding.node_up[source] and is_up(forwarding, target)):
        return first, as_int(ENDPOINT_DOWN), 0.0
    target = exit_for(forwarding, source, target, wave)
    end, arrived = first, INVALID
    if traffic.path_start[demand] < traffic.path_start[demand + 1]:
        end, arrived = _walk_policy(forwarding, traffic, demand, target, wave, legs, first)
    if arrived == INVALID and not traffic.is_chain[demand]:
        end, arrived = walk_igp(forwarding, source, target, wave, legs, first)
        legs.demand[first], legs.route[first] = demand, first
    return end, as_int(DELIVERED if arrived == 1 else LOST), 1 - max(arrived, 0.0)


@inline_part
def longest_list(legs: Legs, count: int, arc_value: Floats, totals: Floats) -> float:
    """The largest sum along any list that arrives, over the first `count` legs; -inf for none.

    `totals[destination, vertex]` is what `ecmp.sum_along` gives for `arc_value`.
    """
    longest, total = -np.inf, 0.0
    for leg in range(count):
        arc = legs.arc[leg]
        total += arc_value[arc] if arc >= 0 else totals[legs.end[leg], legs.start[leg]]
        if leg + 1 == count or legs.route[leg + 1] != legs.route[leg]:
            longest, total = longest if arc == DROPPED else max(longest, total), 0.0
    return longest


@inner_kernel
def _resolve_all(forwarding: Forwarding, traffic: DemandArrays, wave: Wave, found: Fates) -> int:
    legs, count = found.legs, 0
    for demand in range(len(traffic.source)):
        count, status, lost = resolve(forwarding, traffic, demand, wave, legs, count)
        if status != DELIVERED:
            found.status[demand], found.lost_share[demand] = status, lost
    return count


def most_legs(traffic: DemandArrays) -> int:
    """Room for the legs of any one demand."""
    lists, segments = (
        np.diff(traffic.path_start),
        np.diff(traffic.segment_start[traffic.path_start]),
    )
    return int((lists + 2 * segments).max(initial=0)) + 2


def cut_into_legs(forwarding: Forwarding, traffic: DemandArrays) -> Fates:
    """`resolve` every demand."""
    demands = len(traffic.source)
    legs = Legs.with_room(demands + len(traffic.weight) + 2 * len(traffic.segments) + 1)
    fates = Fates(legs, np.zeros(demands, np.int8), np.zeros(demands))
    count = _resolve_all(forwarding, traffic, Wave.of(forwarding), fates)
    return fates._replace(legs=Legs._make(column[:count] for column in legs))
