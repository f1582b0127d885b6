"""Where every demand goes in one state of the network, whatever its rate."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from planner.routing.arrays import (
    DROPPED,
    SHORTEST_PATHS,
    UNREACHABLE,
    DemandArrays,
    Floats,
    Forwarding,
    Indexes,
    Legs,
    Lists,
    group_by,
    read_only,
)
from planner.routing.compile import as_int, in_parallel, inner_kernel
from planner.routing.ecmp import Wave, spread_from, sum_along
from planner.routing.forwarding import build_forwarding, flat_distances
from planner.routing.legs import DELIVERED, cut_into_legs
from planner.routing.loading import load_legs
from planner.routing.network import Mask, Network
from planner.routing.rerouting import Offered
from planner.routing.shortest_paths import blocks

if TYPE_CHECKING:
    from scipy.sparse import csc_array

_SHARES_AT_ONCE = 1 << 20


@inner_kernel
def _measure_legs(
    forwarding: Forwarding,
    starts: Indexes,
    by_end: Lists,
    rows: Indexes,
    arc_value: Floats,
    worst: bool,
    scratch: tuple[Wave, Floats],
    leg_value: Floats,
) -> None:
    wave, total = scratch[0], scratch[1]
    no_route = -np.inf if worst else 0.0
    for row in rows:
        for vertex in range(len(total)):
            total[vertex] = no_route
        distance, order = forwarding.distance[row], forwarding.order[row, : forwarding.reached[row]]
        sum_along(forwarding, distance, order, arc_value, worst, no_route, total, wave)
        for leg in by_end.items[by_end.start[row] : by_end.start[row + 1]]:
            leg_value[leg] = total[starts[leg]]


@inner_kernel
def _trace_legs(
    forwarding: Forwarding,
    legs: Legs,
    first: int,
    wave: Wave,
    found: tuple[Indexes, Indexes, Floats],
) -> tuple[int, int]:
    """List (arc, demand, share) for as many legs as fit. Returns the next leg, and the count."""
    count = 0
    arcs, demands, shares = found
    for leg in range(first, len(legs.arc)):
        if count + len(wave.arc) > len(arcs):
            return leg, count
        wave.arc[0], wave.mbps[0], steps = (
            legs.arc[leg],
            legs.share[leg],
            as_int(legs.arc[leg] >= 0),
        )
        if legs.arc[leg] == SHORTEST_PATHS:
            end, start = as_int(legs.end[leg]), as_int(legs.start[leg])
            steps, _ = spread_from(forwarding, end, start, legs.share[leg], wave)
        for step in range(steps):
            arcs[count], shares[count] = forwarding.hops.carrier[wave.arc[step]], wave.mbps[step]
            demands[count] = legs.demand[leg]
            count += 1
    return len(legs.arc), count


class _LegIndex:
    """Ways to look legs up, which states with the same legs share."""

    def __init__(self, legs: Legs, destinations: int) -> None:
        self.legs, self._destinations = legs, destinations
        self._others = np.flatnonzero(legs.arc != SHORTEST_PATHS)
        self.pinned = self._others[legs.arc[self._others] >= 0]
        self.dropped = self._others[legs.arc[self._others] == DROPPED]

    @cached_property
    def by_end(self) -> Lists:
        """The legs that follow shortest paths."""
        ends = self.legs.end.copy()
        ends[self._others] = -1
        return group_by(ends, self._destinations)

    @cached_property
    def by_end_and_start(self) -> tuple[Lists, Indexes]:
        """`by_end` with each list sorted by start, and those starts."""
        first, legs = self.by_end
        by_start = legs[group_by(self.legs.start[legs], self._destinations).items]
        legs = by_start[group_by(self.legs.end[by_start], self._destinations).items]
        return Lists(first, legs), self.legs.start[legs]


@dataclass(frozen=True, eq=False)
class Routes:
    """Where every demand goes in one state of the network, whatever its rate."""

    network: Network
    mask: Mask
    forwarding: Forwarding
    index: _LegIndex
    status: NDArray[np.int8]  # per demand: DELIVERED, LOST (also in part) or ENDPOINT_DOWN
    lost_share: Floats  # per demand

    @classmethod
    def over(
        cls, network: Network, mask: Mask, forwarding: Forwarding, traffic: DemandArrays
    ) -> "Routes":
        """The routes of this traffic, given the forwarding to wherever its legs may end."""
        legs, status, lost_share = cut_into_legs(forwarding, traffic)
        index = _LegIndex(legs, len(forwarding.reached))
        return cls(network, mask, forwarding, index, status, lost_share)

    @property
    def legs(self) -> Legs:
        return self.index.legs

    def only(self, legs: NDArray[np.intp]) -> "Routes":
        """The same routes with only these legs."""
        kept = Legs._make(column[legs] for column in self.legs)
        return replace(self, index=_LegIndex(kept, len(self.forwarding.reached)))

    def offered(self, rates: Floats) -> Offered:
        """The legs as `rerouting` takes them, for rates by [demand, matrix]."""
        return Offered(self.legs, *self.index.by_end_and_start, read_only(rates))

    def load(self, rates: Floats, flows: Floats | None = None) -> Floats:
        """Mbit/s per arc for these rates per demand. For `flows`, see `loading.load_legs`."""
        legs, pinned, rates = self.legs, self.index.pinned, read_only(rates)
        load = load_legs(self.forwarding, legs, self.index.by_end, rates, flows)
        np.add.at(load, legs.arc[pinned], rates[legs.demand[pinned]] * legs.share[pinned])
        return load

    @cached_property
    def _loads(self) -> dict[str, Floats]:
        return {}

    def load_of(self, matrix: str) -> Floats:
        """`load` for one of the plan's matrices, which is worked out once. Never write to it."""
        if matrix not in self._loads:
            self._loads[matrix] = self.load(self.network.plan.demands.rates(matrix))
        return self._loads[matrix]

    def lost(self, rates: Floats) -> float:
        """Mbit/s that do not arrive although both their ends are up."""
        rows = np.flatnonzero(self.status)
        return float((rates[rows] * self.lost_share[rows]).sum())

    def drops(self, rates: Floats) -> Floats:
        """Mbit/s per node that were sent on their way, and that the node drops."""
        forwarding, legs, count = self.forwarding, self.legs, self.network.node_count
        mbps = rates[legs.demand[self.index.dropped]] * legs.share[self.index.dropped]
        drops = np.bincount(legs.start[self.index.dropped], mbps, count).astype(float)
        if forwarding.dead_end.any():
            flows = np.zeros(forwarding.distance.shape)
            self.only(np.flatnonzero(forwarding.dead_end[legs.end])).load(rates, flows)
            for row in np.flatnonzero(forwarding.dead_end):
                drops += flows[row, :count] * (forwarding.distance[row, :count] >= UNREACHABLE)
        return drops

    def _measure(self, arc_value: Floats, worst: bool) -> Floats:
        forwarding, legs, index = self.forwarding, self.legs, self.index
        arc_value, values = np.array(arc_value, float), np.empty(len(legs.arc))
        values[index.pinned] = arc_value[legs.arc[index.pinned]]
        values[index.dropped] = -np.inf if worst else 0

        def measure(rows: Indexes) -> None:
            scratch = Wave.of(forwarding), np.empty(len(forwarding.graph.is_lan))
            asked = legs.start, index.by_end, rows, arc_value, worst
            _measure_legs(forwarding, *asked, scratch, values)

        ends = np.flatnonzero(np.diff(index.by_end.start)).astype(np.int32)
        in_parallel(measure, blocks(forwarding.graph, ends))
        return values

    def mean_along(self, arc_value: Floats) -> Floats:
        """Per demand, the sum of a value per arc along its paths, averaged by traffic."""
        weights = self._measure(arc_value, worst=False) * self.legs.share
        return np.bincount(self.legs.demand, weights, len(self.status)).astype(float)

    @cached_property
    def delays(self) -> Floats:
        """Per demand, the delay in ms of its slowest path that arrives; NaN where none does."""
        legs = self.legs
        per_route = np.bincount(legs.route, self._measure(self.network.delay, worst=True))
        delays = np.where(self.status == DELIVERED, 0.0, -np.inf)
        np.maximum.at(delays, legs.demand, per_route[legs.route])
        return np.where(delays >= 0, delays, np.nan)

    @cached_property
    def area_detours(self) -> Floats:
        """Per demand, the metric that area rules add to its paths, as a mean by traffic."""
        network = self.network
        if not network.has_areas:
            return np.zeros(len(self.status))
        cost = np.where(self.mask.arc_up, network.graph.cost, UNREACHABLE)
        legs, shortest = self.legs, flat_distances(network, cost)
        added = self._measure(cost * (cost < UNREACHABLE), False) - shortest[legs.end, legs.start]
        counted = (legs.arc == SHORTEST_PATHS) & (self.status[legs.demand] == DELIVERED)
        weights = np.where(counted & (added > 1e-6), added * legs.share / 2, 0)
        return np.bincount(legs.demand, weights, len(self.status)).astype(float)

    def shares_of(self, demand_rows: Iterable[int]) -> Floats:
        """Per arc, the sum of the shares of these demands that cross it."""
        chosen = np.zeros(len(self.status), bool)
        chosen[list(demand_rows)] = True
        return self.only(np.flatnonzero(chosen[self.legs.demand])).load(chosen.astype(float))

    def shares_on(self, arcs: Iterable[int]) -> Floats:
        """Per demand, the share of it that crosses these arcs."""
        crossing = np.zeros(self.network.arc_count)
        crossing[list(arcs)] = 1
        return self.mean_along(crossing)

    def share_matrix(self) -> "csc_array":
        """The sparse matrix [arc, demand] of shares, whose product with rates is their `load`."""
        from scipy.sparse import csc_array  # slow to load

        wave, leg = Wave.of(self.forwarding), 0
        room = _SHARES_AT_ONCE + len(wave.arc)
        found = np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room)
        pieces = [[column[:0] for column in found]]
        while leg < len(self.legs.arc):
            leg, count = _trace_legs(self.forwarding, self.legs, leg, wave, found)
            pieces.append([column[:count].copy() for column in found])
        arcs, demands, shares = (np.concatenate(column) for column in zip(*pieces, strict=True))
        return csc_array((shares, (arcs, demands)), (self.network.arc_count, len(self.status)))


def route(network: Network, mask: Mask) -> Routes:
    """Find every demand's paths after the IGP has reconverged on what is up."""
    forwarding = build_forwarding(network, mask, network.ends_of_legs(network.traffic))
    return Routes.over(network, mask, forwarding, network.traffic)
