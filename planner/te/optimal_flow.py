"""The multi-commodity flow with the least peak utilisation, approached from both sides."""

from collections.abc import Callable

import numpy as np

from planner.routing.arrays import Flags, Floats, Graph, Indexes, graph_of_arcs
from planner.routing.compile import in_parallel
from planner.routing.shortest_paths import blocks
from planner.te.kernels.balancing import (
    Commodities,
    Flows,
    cheapest_total,
    new_tree,
    rebalance,
    send_cheapest,
    top_cost,
)

SHARPNESS_BY_ROUND = (0, 6, 14, 34), np.log([4, 30, 30, 200])
"""At a sharpness of 30, an arc's price grows e-fold with each 1/30 of the peak that it gains.

Soft prices move traffic far at first; sharp ones then tell nearly full arcs from full ones.
"""
MULTIPLIER_STEP = 0.5
MULTIPLIER_FLOOR = -12.0  # a logarithm; an arc that has been cold must be able to come back
MEMORY = 0.7  # of the running means, which oscillate less than the latest values do
SLIGHT = 1e-3  # weights under this share of the largest are no part of a bottleneck


class OptimalFlow:
    """The exponential method of multipliers (Tseng and Bertsekas, 1993) on flows per destination.

    Each `improve` balances every destination once, by shifts between pairs of paths as in
    Bar-Gera's traffic assignment (2010), and then updates the multipliers. `upper` is the peak of
    the flow `load`. `lower` is Σ volume × distance / Σ price × capacity under `prices`, which no
    routing can beat whatever the prices are, so it holds at any time.
    """

    def __init__(self, graph: Graph, capacity: Floats, usable: Flags, traffic: Commodities) -> None:
        members, volume, pinned = self._traffic = traffic
        self._usable = usable
        arcs = graph.tail, graph.head, graph.cost.copy()  # the kernels write to the costs
        self._graph = graph_of_arcs(*arcs, usable, graph.is_lan, graph.transit)
        self._tree = new_tree(graph)
        self._destinations = np.flatnonzero(volume.any(axis=1)).astype(np.int32)
        self._random = np.random.default_rng(0)
        self._multiplier = np.zeros(len(usable))
        self._mean_weight = np.zeros(len(usable))
        self._mean_load = np.zeros(len(usable))
        capacity = np.where(usable, capacity, 1.0)
        flow = np.zeros((len(volume), len(usable)))
        self._flows = Flows(members, volume, flow, pinned.copy(), capacity, usable / capacity)
        self.rounds = 0
        self.lower, self.upper = 0.0, 0.0
        self.prices: Floats = np.zeros(len(usable))
        self.load: Floats = np.zeros(len(usable))

    def start(self) -> None:
        """Send all traffic over the cheapest paths. It has to precede `improve`."""
        if len(self._destinations) or self._traffic.pinned.any():
            send_cheapest(self._graph, self._flows, self._destinations, self._tree)
            self.upper = np.inf
            self._mean_load = self._flows.load.copy()
            self._offer_load(self._flows.load)
            self._bound_by_node_cuts()

    @property
    def gap(self) -> float:
        return 1 - self.lower / self.upper if self.upper > 0 else 0.0

    @property
    def work_per_round(self) -> int:
        return len(self._destinations) * len(self._usable)

    def improve(self, interrupted: Callable[[], bool]) -> None:
        """One round, cut short as soon as `interrupted` says so."""
        flows = self._flows
        utilization = flows.load / flows.capacity
        sharpness = np.exp(np.interp(self.rounds, *SHARPNESS_BY_ROUND)) / utilization.max()
        exponent = self._multiplier + sharpness * utilization
        flows.price[:] = np.exp(exponent - exponent.max()) * self._usable / flows.capacity
        for block in blocks(self._graph, self._random.permutation(self._destinations)):
            if interrupted():
                return
            rebalance(self._graph, flows, block, self._tree, sharpness)
        weight = flows.price * flows.capacity
        wanted = np.log(np.maximum(weight / weight.max(), 1e-300))
        self._multiplier += MULTIPLIER_STEP * (wanted - self._multiplier)
        np.maximum(self._multiplier, MULTIPLIER_FLOOR, out=self._multiplier)
        self._mean_weight += (1 - MEMORY) * (weight / weight.sum() - self._mean_weight)
        self._mean_load += (1 - MEMORY) * (flows.load - self._mean_load)
        self._offer_load(flows.load)
        self._offer_load(self._mean_load)
        self.rounds += 1
        if not interrupted():
            weight = self._mean_weight if self.rounds % 3 == 0 else weight
            slight = SLIGHT if self.rounds % 4 else 0.0
            self.offer_prices(weight * (weight > slight * weight.max()) / flows.capacity)

    def solve_exactly(self, seconds: float) -> None:
        """Hand the whole problem to HiGHS, and check its answer like any other."""
        from planner.te.exact_flow import exact_flow  # slow to load, and seldom needed

        flows = self._flows
        if found := exact_flow(self._graph, flows.capacity, self._usable, self._traffic, seconds):
            self._offer_load(found.load)
            self.offer_prices(found.prices)

    def bottleneck(self) -> Indexes:
        """The arcs that carry the proof of `lower`, weightiest first."""
        weight = self.prices * self._flows.capacity
        full = self.load / self._flows.capacity >= 0.99 * self.lower
        arcs = np.flatnonzero((weight > SLIGHT * weight.max(initial=0)) & full)
        return arcs[np.argsort(-weight[arcs], kind="stable")].astype(np.int32)

    def _offer_load(self, load: Floats) -> None:
        if (peak := float((load / self._flows.capacity).max())) < self.upper:
            self.upper, self.load = peak, np.maximum(load, 0)

    def offer_prices(self, prices: Floats) -> None:
        """Raise `lower` to what these prices prove, if that is more."""
        # Whole numbers are prices like any others, so rounding costs the proof nothing.
        cost = (prices / prices.max() * top_cost(len(self._graph.is_lan))).astype(np.int64)
        graph = self._graph._replace(cost=cost)
        totals = in_parallel(
            lambda block: cheapest_total(graph, self._flows, block, new_tree(graph)),
            blocks(graph, self._destinations),
        )
        totals.append(float(cost @ self._traffic.pinned))
        if (lower := sum(totals) / float(cost @ self._flows.capacity)) > self.lower:
            self.lower, self.prices = lower, cost / cost.max()

    def _bound_by_node_cuts(self) -> None:
        """What a node sends or receives must fit its own links, and so must what is pinned."""
        volume, graph, capacity = self._flows.volume, self._graph, self._flows.capacity
        start, members = self._flows.members
        alone = np.flatnonzero(np.diff(start) == 1)
        received = np.bincount(members[start[alone]], volume.sum(axis=1)[alone], volume.shape[1])
        cuts = (
            (graph.tail, volume.sum(axis=0)),
            (graph.head, received),
            (np.arange(len(capacity), dtype=np.int32), self._traffic.pinned),
        )
        for ends, total in cuts:
            room = np.bincount(ends, capacity * self._usable, len(total))
            ratio = total / np.where(room > 0, room, np.inf)
            if ratio.max() > self.lower:
                self.lower = float(ratio.max())
                self.prices = ((ends == ratio.argmax()) & self._usable).astype(float)
