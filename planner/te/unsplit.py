"""A bound from single demands, which routers cannot split as freely as the optimal flow does."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from planner.routing import Routes
from planner.routing.arrays import UNREACHABLE, Floats, Forwarding, Indexes
from planner.routing.compile import as_int, inner_kernel
from planner.routing.ecmp import Wave, spread_from
from planner.routing.forwarding import build_forwarding
from planner.routing.legs import DELIVERED
from planner.te.problem import Problem

MOST_NODES = 600  # the table of all legs takes a second or so here
DESTINATIONS_AT_ONCE = 32


class Unsplit(NamedTuple):
    """However it is steered, the demand in this row takes some link to `peak` by itself."""

    peak: float = 0.0
    demand: int = -1


@inner_kernel
def _fill_narrowest(
    forwarding: Forwarding, ends: Indexes, inverse: Floats, wave: Wave, table: Floats
) -> None:
    """`table[end, start]` gets the highest utilisation that 1 Mbit/s causes on that leg."""
    for end in ends:
        for start in range(table.shape[1]):
            highest = np.inf
            if forwarding.distance[end, start] < UNREACHABLE:
                highest = 0.0
                for step in range(spread_from(forwarding, as_int(end), start, 1.0, wave)[0]):
                    arc = forwarding.hops.carrier[wave.arc[step]]
                    highest = max(highest, wave.mbps[step] * inverse[arc])
            table[end, start] = highest


def _candidates(problem: Problem, routes: Routes) -> Indexes:
    """The demands that arrive whole, and whose paths the plan leaves to the IGP."""
    return np.flatnonzero((routes.status == DELIVERED) & ~problem.has_lists).astype(np.int32)


def _by_first_hop(problem: Problem, routes: Routes, rates: Floats) -> Unsplit:
    """Whatever the metrics, a source splits a flow equally over some of its links."""
    network, rows = problem.network, _candidates(problem, routes)
    arcs = np.flatnonzero(routes.mask.arc_up)
    arcs = arcs[np.lexsort((-routes.mask.capacity[arcs], network.tail[arcs]))]
    tails, room = network.tail[arcs], np.zeros(network.node_count)
    rank = np.arange(len(arcs)) - np.searchsorted(tails, tails) + 1
    np.maximum.at(room, tails, rank * routes.mask.capacity[arcs])
    room[tails[network.is_lan[network.head[arcs]]]] = np.inf  # a LAN takes several shares
    sources, targets = network.traffic.source[rows], network.traffic.target[rows]
    rows, sources = rows[sources != targets], sources[sources != targets]
    peaks = rates[rows] / problem.options.split / room[sources]
    return Unsplit(float(peaks.max()), int(rows[peaks.argmax()])) if len(rows) else Unsplit()


def _by_legs(
    problem: Problem, routes: Routes, rates: Floats, interrupted: Callable[[], bool]
) -> Unsplit:
    """With fixed metrics, the best list of a flow is a path of legs whose worst leg is least."""
    network, best = problem.network, Unsplit()
    forwarding, nodes = build_forwarding(network, routes.mask), network.node_count
    if forwarding.dead_end.any():
        return best
    table, wave = np.empty((nodes, nodes)), Wave.of(forwarding)
    for first in range(0, nodes, DESTINATIONS_AT_ONCE):
        if interrupted():
            return best
        ends = np.arange(first, min(first + DESTINATIONS_AT_ONCE, nodes), dtype=np.int32)
        _fill_narrowest(forwarding, ends, 1 / routes.mask.capacity, wave, table)
    rows, traffic = _candidates(problem, routes), network.traffic
    sizes = rates[rows] / problem.options.split
    unsteered = sizes * table[traffic.target[rows], traffic.source[rows]]
    onward = np.where(problem.is_waypoint, table, np.inf)
    for place in np.argsort(-unsteered, kind="stable").tolist():
        if unsteered[place] <= best.peak or interrupted():
            break
        row = int(rows[place])
        reach = table[:, traffic.source[row]]
        for _ in range(problem.most_waypoints[row]):
            reach = np.minimum(reach, np.maximum(onward, reach).min(axis=1))
        best = max(best, Unsplit(float(sizes[place] * reach[traffic.target[row]]), row))
    return best


def unsplit_bound(
    problem: Problem,
    routes: Routes,
    rates: Floats,
    *,
    metrics_change: bool,
    interrupted: Callable[[], bool] = lambda: False,
) -> Unsplit:
    """The highest peak that any one demand forces, within the problem's limits on waypoints."""
    found = _by_first_hop(problem, routes, rates)
    if metrics_change or problem.network.node_count > MOST_NODES:
        return found
    return max(found, _by_legs(problem, routes, rates, interrupted))
