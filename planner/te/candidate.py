"""One routing that the optimiser offers, with figures that are worked out when first asked for."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.model import Arc, Plan, Proposal
from planner.model.labels import paths_label
from planner.model.units import format_percent
from planner.model.verdict import Verdict, verdict_of
from planner.routing import Routes, Simulation, network_of, simulate
from planner.routing.arrays import Floats
from planner.te.few.frontier import Point
from planner.te.problem import Problem
from planner.te.uncertain import LEAST_TRIED, likely_peak, with_matrices
from planner.te.worst_failure import WorstFailure, single_failures

MOST_RELIEVED = 3
NOTICEABLE = 5e-4  # a smaller fall would not show in a percentage with one decimal
EFFECT_SECONDS = 20.0  # the effects of metrics are left out if they would take longer


class Relief(NamedTuple):
    """A link direction's utilisation without one change, and with it."""

    arc: Arc
    without: float
    after: float


class Effect(NamedTuple):
    """One change, and what it does beside all the others of its proposal."""

    kind: str  # "metric" or "policy"
    subject: Arc | int  # a link direction, or a demand's id
    name: str
    before: str
    after: str
    peak_without: float  # NaN if there was no time to find it
    relieves: tuple[Relief, ...]  # the busiest first

    def relief_text(self, plan: Plan) -> str:
        """Text such as `Paris→Lyon 142.0% → 118.5%`."""
        return "; ".join(
            f"{plan.arc_label(arc)} {format_percent(without, 1)} → {format_percent(after, 1)}"
            for arc, without, after in self.relieves
        )


def route_text(plan: Plan, demand: int) -> str:
    """A demand's segment lists in words, such as `via Lyon`."""
    return paths_label(plan, plan.demand(demand).paths, "shortest path")


class Candidate:
    """Some changes and the peak that they give, over all the cases that were optimised for."""

    def __init__(self, problem: Problem, point: Point, title: str) -> None:
        self._problem, self._point, self._title = problem, point, title
        self.changes, self.peak = point.changes, point.peak
        self.metric_changes, self.policy_changes = point.metric_changes, point.policy_changes

    def __repr__(self) -> str:
        return f"<Candidate of {self.changes} changes: peak {self.peak:.1%}>"

    @cached_property
    def plan(self) -> Plan:
        given = self._problem.given.demands.matrices
        return with_matrices(self._searched, given) if self._problem.others.held else self._searched

    @cached_property
    def _searched(self) -> Plan:
        """The plan with the other matrices that fit, if its traffic is deduced."""
        return self._problem.plan_of(self._point.setting(self._problem))

    @cached_property
    def likely(self) -> tuple[float, float] | None:
        """On deduced traffic, the likely range of the true peak, in the failures to survive."""
        problem, tried = self._problem, self._problem.others.tried
        if len(tried) < LEAST_TRIED:
            return None
        routes = self.simulation.routes
        return likely_peak(self.plan, routes, tried, problem.options.survive, problem.down)

    @cached_property
    def proposal(self) -> Proposal:
        return Proposal(title=self._title, base=self._problem.given, plan=self.plan)

    @cached_property
    def simulation(self) -> Simulation:
        """The active matrix, with what is down throughout."""
        problem, plan = self._problem, self.plan
        if self.metric_changes:
            return simulate(plan, problem.down)
        network, routes = network_of(plan), problem.routes
        if self.policy_changes:  # the IGP's routes are the plan's; there may be no room for more
            routes = Routes.over(network, routes.mask, problem.forwarding, network.traffic)
        matrix = plan.demands.active_matrix
        load = routes.load_of(matrix)
        return Simulation(plan=plan, failure=problem.down, matrix=matrix, load=load, routes=routes)

    @cached_property
    def lost_mbps(self) -> float:
        """The most that is lost in any case that was optimised for."""
        problem = self._problem
        if kinds := problem.options.survive:
            from planner.failures import sweep_failures

            return sweep_failures(
                self._searched, of=kinds, matrices=problem.matrices, fail=problem.down
            ).worst_lost_mbps
        return max(map(self.simulation.routes.lost, problem.rates.values()))

    @property
    def verdict(self) -> Verdict:
        """That of the worst case that was optimised for, at the top of any likely range."""
        return verdict_of(self.lost_mbps, self.highest_peak)

    @property
    def highest_peak(self) -> float:
        return max(self.peak, self.likely[1]) if self.likely else self.peak

    @cached_property
    def worst_failure(self) -> WorstFailure:
        """Over each link, risk group, bundle member and router, with the active matrix."""
        return WorstFailure.of(single_failures(self.plan, self._problem.down))

    @cached_property
    def delays(self) -> Floats:
        """Per demand, the delay in ms of its slowest path; NaN where it has none."""
        return self.simulation.routes.delays

    @cached_property
    def mean_delay_ms(self) -> float:
        """Weighted by traffic."""
        rates = self.plan.demands.rates() * np.isfinite(self.delays)
        return float(np.nan_to_num(self.delays) @ rates / (rates.sum() or 1))

    @cached_property
    def effects(self) -> tuple[Effect, ...]:
        """Each change, from the one whose absence would raise the peak most."""
        problem, network, plan = self._problem, self._problem.network, self.plan
        setting, rates = self._point.setting(problem), problem.plan.demands.rates()
        routes = problem.routes_of(setting)
        capacity, load = routes.mask.capacity, routes.load(rates)

        def relief(other: Floats | None) -> tuple[float, tuple[Relief, ...]]:
            if other is None:
                return np.nan, ()
            without, after = other / capacity, load / capacity
            arcs = np.flatnonzero(without - after > NOTICEABLE)
            arcs = arcs[np.argsort(-without[arcs], kind="stable")][:MOST_RELIEVED].tolist()
            reliefs = (Relief(network.arc_at(x), float(without[x]), float(after[x])) for x in arcs)
            return float(without.max()), tuple(reliefs)

        effects, has_time = [], self.metric_changes * problem.routing_seconds < EFFECT_SECONDS
        for index in np.flatnonzero(setting.metric != network.metric).tolist():
            arc, metric = network.arc_at(index), setting.metric.copy()
            values = str(network.metric[index]), str(metric[index])
            metric[index] = network.metric[index]
            other = (
                problem.routes_of(setting._replace(metric=metric)).load(rates) if has_time else None
            )
            effects.append(Effect("metric", arc, plan.arc_label(arc), *values, *relief(other)))
        rows = np.flatnonzero(setting.drift)
        earlier = Routes.over(network, routes.mask, routes.forwarding, problem.traffic)
        old, new = (x.only(np.flatnonzero(np.isin(x.legs.demand, rows))) for x in (earlier, routes))
        for row in rows.tolist():
            demand = plan.demands[row]
            shares = (x.only(np.flatnonzero(x.legs.demand == row)).load(rates) for x in (old, new))
            ends = f"{plan.node(demand.source).name}→{plan.target(demand.target).name}"
            was, now = (route_text(each, demand.id) for each in (problem.plan, plan))
            found = relief(load + next(shares) - next(shares))
            name = demand.name if ends in demand.name else f"{demand.name} ({ends})"
            effects.append(Effect("policy", demand.id, name, was, now, *found))
        return tuple(sorted(effects, key=lambda each: -np.nan_to_num(each.peak_without)))
