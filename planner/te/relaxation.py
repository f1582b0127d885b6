"""The flow problems whose optimum is under every routing that an optimiser may propose."""

from typing import NamedTuple

import numpy as np

from planner.routing import Network, Routes
from planner.routing.arrays import (
    SHORTEST_PATHS,
    UNREACHABLE,
    Flags,
    Floats,
    Indexes,
    Integers,
    Lists,
)
from planner.routing.forwarding import build_forwarding, shortest_trees
from planner.routing.legs import DELIVERED
from planner.routing.loading import load_volumes
from planner.te.kernels.balancing import Commodities
from planner.te.optimal_flow import OptimalFlow

MOST_NODES_PAIRED = 1500


def fixed_demands(network: Network) -> Flags:
    """Per demand, whether it is locked or a service chain, so that its segments must stay."""
    demands, fixed = network.plan.demands, network.traffic.is_chain.copy()
    fixed[demands.rows(key for key, each in demands.steering.items() if each.locked)] = True
    return fixed


class _Journeys(NamedTuple):
    """Fixed demands leg by leg, and the others from end to end."""

    ends: Integers
    starts: Indexes
    mbps: Floats
    pinned: Floats  # per arc, the load of link segments that cannot move


def _journeys(routes: Routes, rates: Floats) -> _Journeys:
    network, legs = routes.network, routes.legs
    traffic, fixed = network.traffic, fixed_demands(network)
    target = traffic.target.copy()
    to_exits = np.flatnonzero(legs.end >= network.node_count)
    target[legs.demand[to_exits]] = legs.end[to_exits]
    free = (routes.status == DELIVERED) & ~fixed
    kept = np.flatnonzero(fixed[legs.demand])
    pinned = kept[legs.arc[kept] >= 0]
    kept = kept[(legs.arc[kept] == SHORTEST_PATHS) & ~routes.forwarding.dead_end[legs.end[kept]]]
    pinned_mbps = rates[legs.demand[pinned]] * legs.share[pinned]
    return _Journeys(
        np.concatenate([target[free], legs.end[kept]]).astype(np.int64),
        np.concatenate([traffic.source[free], legs.start[kept]]),
        np.concatenate([rates[free], rates[legs.demand[kept]] * legs.share[kept]]),
        np.bincount(legs.arc[pinned], pinned_mbps, network.arc_count).astype(float),
    )


def _on_shortest_paths(routes: Routes) -> Flags:
    """Per arc, whether traffic can take it at all: now, or on the way to any waypoint."""
    network = routes.network
    forwarding, nodes = build_forwarding(network, routes.mask), network.node_count
    ends, starts = np.divmod(np.arange(len(network.target_ids) * nodes), nodes)
    every_pair = load_volumes(forwarding, ends, starts, np.ones(len(ends)))
    return (every_pair > 0) | (routes.load(np.ones(len(routes.status))) > 0)


class Relaxation:
    """The traffic of some routes, set free to split in any ratio.

    A list that is not locked may stay as it is. So a no-transit router that one stops at counts as
    transit, and a link that is costed out is usable if traffic takes it now. While metrics stay as
    they are, no waypoint leads traffic onto a link that is on no shortest path.
    """

    def __init__(self, routes: Routes, rates: Floats, metrics_change: bool) -> None:
        network, legs = routes.network, routes.legs
        usable, transit = routes.mask.arc_up, network.transit
        if network.costed_out.any():
            usable = usable & (~network.costed_out | (routes.load(np.ones(len(rates))) > 0))
        if not metrics_change and network.node_count <= MOST_NODES_PAIRED:
            usable = usable & _on_shortest_paths(routes)
        if not transit.all():
            goes_on = np.flatnonzero(legs.route != np.arange(len(legs.route)))
            transit = transit.copy()
            transit[legs.start[goes_on[~fixed_demands(network)[legs.demand[goes_on]]]]] = True
        self._network, self._capacity, self._usable = network, routes.mask.capacity, usable
        self._graph = network.graph._replace(transit=transit)
        self._journeys = _journeys(routes, rates)

    def by_destination(self) -> OptimalFlow:
        return self._flow(np.arange(self._network.node_count))

    def by_region(self, count: int) -> OptimalFlow:
        """A looser and far smaller problem: traffic may end anywhere in its target's region.

        The nodes that receive most are the centres, and each other node joins the fewest hops away.
        """
        ends, _, mbps, _ = self._journeys
        received = np.bincount(ends, mbps, self._network.node_count)[: self._network.node_count]
        centres = np.argsort(-received, kind="stable")[:count].astype(np.int32)
        hops = self._graph._replace(cost=np.where(self._usable, 1, UNREACHABLE))
        return self._flow(shortest_trees(hops, centres).distance[centres].argmin(axis=0))

    def _flow(self, region: Integers) -> OptimalFlow:
        """With one commodity for each region of nodes, and then one for each exit."""
        network, (ends, starts, mbps, pinned) = self._network, self._journeys
        nodes, sizes = network.node_count, np.bincount(region)
        commodity = np.concatenate([region, len(sizes) + np.arange(len(network.exits))])
        sizes = np.array([*sizes, *(len(each.members) for each in network.exits)], int)
        exits = [row for each in network.exits for row in each.members]
        members = np.array([*np.argsort(region, kind="stable"), *exits], np.int32)
        summed = np.bincount(commodity[ends] * nodes + starts, mbps, len(sizes) * nodes)
        volume = summed.astype(float, copy=False).reshape(len(sizes), nodes)
        volume[np.arange(len(sizes)).repeat(sizes), members] = 0
        lists = Lists(np.cumsum([0, *sizes], dtype=np.int32), members)
        traffic = Commodities(lists, volume, pinned)
        return OptimalFlow(self._graph, self._capacity, self._usable, traffic)
