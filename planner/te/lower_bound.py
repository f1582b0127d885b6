"""The peak utilisation that no routing can beat."""

import math
import weakref
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from planner.model import NO_FAILURE, Arc, Failure, InputError, Plan, Progress
from planner.model.display import Result
from planner.routing import Network, Routes, network_of, route
from planner.routing.arrays import Floats
from planner.routing.legs import DELIVERED
from planner.te.budget import Budget, now
from planner.te.optimal_flow import OptimalFlow
from planner.te.relaxation import Relaxation

EXACT, CLOSE, ENOUGH = 1e-9, 1e-4, 5e-4
"""Gaps to stop at: the first while rounds cost next to nothing, the last once they drag on."""
CHEAP_WORK = 400_000  # destinations × arcs × rounds
MOST_ROUNDS = 3000
WORK = 300_000_000  # destinations × arcs × rounds, when there is no clock to go by
PATIENCE, LARGEST_PROGRAM, PROGRAM_SECONDS = 200, 60_000, 2.0
"""Balancing circles where many links tie. After this many rounds, HiGHS gets what is that small."""
LARGE, REGIONS = 800, 100
"""From this many nodes on, a bound is first found for the traffic to this many regions."""
REGIONS_SHARE, REGIONS_ROUNDS, REGIONS_GAP = 0.6, 40, 0.005
LEAST_ROUNDS, ROUND_PACE = 5, 2e-7  # seconds per destination and arc
HUGE = 40_000_000  # destinations × vertices


@dataclass(frozen=True, eq=False, kw_only=True)
class Bound(Result):
    """No routing has a peak under `lower_bound`, and the flow `load` has the peak `upper_bound`.

    `load`, `utilization` and `prices` have two entries per link, as in a `Simulation`.
    """

    SHOWN = ("lower_bound", "upper_bound", "converged")

    plan: Plan
    matrix: str
    failure: Failure
    lower_bound: float
    upper_bound: float
    bottleneck: tuple[Arc, ...]  # the directions that set the bound, weightiest first
    load: Floats  # Mbit/s in the optimal flow, which may split traffic in any ratio
    prices: Floats  # the proof: Σ rate × distance under them / Σ price × capacity ≥ the bound

    @property
    def converged(self) -> bool:
        """Whether the optimum is known to 0.1%. If not, `lower_bound` holds but may be low."""
        return self.upper_bound <= self.lower_bound * 1.001

    @cached_property
    def utilization(self) -> Floats:
        return self.load / network_of(self.plan).mask(self.failure).capacity


_highest: weakref.WeakKeyDictionary[Network, dict[tuple[str, Failure], Bound]] = (
    weakref.WeakKeyDictionary()
)


def known_bound(network: Network, matrix: str, failure: Failure) -> Bound | None:
    """The highest that `bound` has found for this state, so that no view shows a lower one."""
    return _highest.get(network, {}).get((matrix, failure))


def bound_by_routers(routes: Routes, matrix: str, failure: Failure) -> Bound:
    """A weak bound that takes no memory: what a router sends or receives must fit its links."""
    network, rates, capacity = (
        routes.network,
        routes.network.plan.demands.rates(matrix),
        routes.mask.capacity,
    )
    traffic, count, load = network.traffic, len(network.target_ids), routes.load_of(matrix)
    moving = rates * ((routes.status == DELIVERED) & (traffic.source != traffic.target))
    moving *= traffic.target < network.node_count
    lowest, prices = 0.0, np.zeros(network.arc_count)
    for ends, nodes in ((network.tail, traffic.source), (network.head, traffic.target)):
        room = np.bincount(ends, np.where(routes.mask.arc_up, capacity, 0), count)
        ratio = np.bincount(nodes, moving, count) / np.where(room > 0, room, np.inf)
        if ratio.max() > lowest:
            lowest, prices = (
                float(ratio.max()),
                ((ends == ratio.argmax()) & routes.mask.arc_up) * 1.0,
            )
    return Bound(
        plan=network.plan,
        matrix=matrix,
        failure=failure,
        lower_bound=lowest,
        upper_bound=float((load / capacity).max()),
        bottleneck=tuple(map(network.arc_at, np.flatnonzero(prices).tolist())),
        load=load,
        prices=prices,
    )


def _tolerance(flow: OptimalFlow) -> float:
    if flow.rounds < 200 and (flow.rounds + 1) * flow.work_per_round < CHEAP_WORK:
        return EXACT
    return CLOSE if flow.rounds < 60 else ENOUGH


def _bound_from(flow: OptimalFlow, routes: Routes, matrix: str, failure: Failure) -> Bound:
    return Bound(
        plan=routes.network.plan,
        matrix=matrix,
        failure=failure,
        lower_bound=min(flow.lower, flow.upper),
        upper_bound=flow.upper,
        bottleneck=tuple(map(routes.network.arc_at, flow.bottleneck())),
        load=flow.load,
        prices=flow.prices,
    )


def _with_higher_bound(flow: Bound, other: Bound) -> Bound:
    """The flow of the first, with whichever proof is the better."""
    if other.lower_bound <= flow.lower_bound:
        return flow
    lower = min(other.lower_bound, flow.upper_bound)
    return replace(flow, lower_bound=lower, bottleneck=other.bottleneck, prices=other.prices)


def _by_regions(
    relaxation: Relaxation, routes: Routes, matrix: str, failure: Failure, budget: Budget
) -> Bound:
    """The proof of a much smaller problem. Its flow does not reach the targets, so is of no use."""
    flow, balancing = relaxation.by_region(REGIONS), budget.portion(REGIONS_SHARE)
    flow.start()
    while flow.gap > REGIONS_GAP and flow.rounds < REGIONS_ROUNDS and not balancing.over():
        flow.improve(balancing.over)
    found = _bound_from(flow, routes, matrix, failure)
    if is_huge(routes) or budget.over() or not found.lower_bound:
        return found
    whole = relaxation.by_destination()
    whole.offer_prices(flow.prices)  # they prove more, once traffic has to go all the way
    return replace(found, lower_bound=max(whole.lower, found.lower_bound))


def is_huge(routes: Routes) -> bool:
    """Whether there is no memory for a second set of routes, nor for the optimal flow."""
    return routes.forwarding.distance.size > HUGE


def bound_of(
    routes: Routes,
    matrix: str,
    failure: Failure,
    budget: Budget,
    *,
    metrics_change: bool = True,
    progress: Progress | None = None,
) -> Bound:
    """`bound` for traffic that has been routed already."""
    network, rough = routes.network, None
    size = max(network.node_count * network.arc_count, 1)
    if network.node_count >= LARGE and budget.over():
        return bound_by_routers(routes, matrix, failure)
    relaxation = Relaxation(routes, network.plan.demands.rates(matrix), metrics_change)
    if network.node_count >= LARGE:
        regional = _by_regions(relaxation, routes, matrix, failure, budget)
        rough = _with_higher_bound(bound_by_routers(routes, matrix, failure), regional)
        if is_huge(routes) or budget.seconds_left < LEAST_ROUNDS * ROUND_PACE * size:
            return rough
    flow = relaxation.by_destination()
    flow.start()
    rounds = MOST_ROUNDS if budget.moves is None else np.clip(WORK // size, 5, MOST_ROUNDS)
    while flow.gap > _tolerance(flow) and flow.rounds < rounds and not budget.over():
        flow.improve(budget.over)
        if flow.rounds == PATIENCE and flow.gap > CLOSE and flow.work_per_round <= LARGEST_PROGRAM:
            flow.solve_exactly(PROGRAM_SECONDS)
        if progress is not None:
            digits = math.log(max(flow.gap, CLOSE)) / math.log(CLOSE)
            progress.report(digits, "Finding the best possible peak", flow.lower)
    found = _bound_from(flow, routes, matrix, failure)
    return _with_higher_bound(found, rough) if rough else found


def bound(
    plan: Plan,
    *,
    matrix: str | None = None,
    fail: Failure | Iterable[str] = NO_FAILURE,
    seconds: float = 60.0,
    progress: Progress | None = None,
) -> Bound:
    """The least peak utilisation of any routing of the active or the named matrix.

    This is the multi-commodity flow optimum, OPT in Parham (2022), §2.2, usually to 0.01%. Service
    chains and locked demands keep their segments, traffic to an exit group may take any member of
    the priority that it uses, and traffic with no route is left out. If every link is locked,
    links that are on no shortest path carry nothing, since no waypoint can lead onto them.

    When stopped or out of `seconds`, the bound found so far is returned: it is valid, if lower.
    From 800 nodes on, it begins with a looser problem, and ends there if time is too short.
    Each progress report carries it as its `detail`.
    """
    if not seconds > 0:
        raise InputError(f"the time limit must be a positive number of seconds, not {seconds:g}")
    budget = Budget(progress or Progress(), now(), now() + seconds)
    failure = fail if isinstance(fail, Failure) else plan.failure(fail)
    network = network_of(plan)
    routes = route(network, network.mask(failure))
    name = plan.demands.active_matrix if matrix is None else matrix
    is_free = not all(link.locked for link in plan.links)
    found = bound_of(routes, name, failure, budget, metrics_change=is_free, progress=progress)
    known = known_bound(network, name, failure)
    if known is None or found.lower_bound > known.lower_bound:
        _highest.setdefault(network, {})[name, failure] = found
    return found
