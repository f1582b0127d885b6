"""What is to be lowered: the worst peak over the chosen matrices and failures."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from planner.model import Plan, Progress
from planner.model.outages import links_down
from planner.routing import route
from planner.te.budget import Budget, now
from planner.te.lower_bound import Bound, bound_of, known_bound
from planner.te.problem import ROUNDING, Case, Problem, Setting
from planner.te.unsplit import Unsplit, unsplit_bound

if TYPE_CHECKING:
    from planner.failures.black_holes import BlackHoles

FEW_MATRICES = 4  # are all tracked from the start
NEW_CASES, MOST_CASES = 6, 24
CASE_ENTRIES = 16_000_000  # cases × nodes², which takes 0.5 GB in each worker
SMALL = 12_000  # destinations × arcs


class Review(NamedTuple):
    """The true peaks of a setting, and its cases from the worst down."""

    worst: float
    normal: float
    cases: Sequence[Case]


class Goal:
    """A search tracks only the cases that have proved worst; reviews route all of them."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.normal = Case(problem.matrices[0])
        self.room = max(min(CASE_ENTRIES // max(problem.network.node_count, 1) ** 2, MOST_CASES), 2)
        self.is_tracked_whole = not problem.options.survive and len(problem.matrices) <= min(
            FEW_MATRICES, self.room
        )
        self.fears_black_holes = problem.is_cautious and not problem.is_regular
        self.bounds: dict[Case, Bound] = {}
        self.unsplit: dict[Case, Unsplit] = {}
        self.review_seconds = problem.routing_seconds * len(problem.matrices)
        self.start = self.review(problem.start)

    @property
    def bound(self) -> float:
        """No routing that the options allow has a lower worst peak."""
        return max(map(self.bound_in, self.bounds), default=0.0)

    def bound_in(self, case: Case) -> float:
        return max(self.bounds[case].lower_bound, self.unsplit[case].peak)

    @property
    def attainable(self) -> float:
        """The optimum itself, which lies a hair above `bound`, where it is known."""
        known = (each.upper_bound for each in self.bounds.values() if each.converged)
        return max(self.bound, *known, 0.0)

    def review(self, setting: Setting) -> Review:
        problem = self.problem
        routes = problem.routes if setting is problem.start else problem.routes_of(setting)
        peaks = {
            Case(name): float((routes.load_of(name) / routes.mask.capacity).max(initial=0))
            for name in problem.matrices
        }
        if problem.options.survive:
            peaks |= self._failure_peaks(problem.plan_of(setting))
        cases = sorted(peaks, key=lambda case: -peaks[case])
        return Review(peaks[cases[0]], peaks[self.normal], cases)

    def _failure_peaks(self, plan: Plan) -> dict[Case, float]:
        from planner.failures import sweep_failures

        began = now()
        problem, kinds = self.problem, self.problem.options.survive or ""
        sweep = sweep_failures(plan, of=kinds, matrices=problem.matrices, fail=problem.down)
        self.review_seconds = now() - began + self.problem.routing_seconds
        return {Case(each.matrix, each.failure): each.max_utilization for each in sweep.singles}

    def without_black_holes(self, setting: Setting) -> Setting:
        """Drop, and ban from now on, the new lists that a single failure makes black holes of.

        That is unless paths are monitored, or the user has asked for a number of waypoints.
        """
        problem = self.problem
        if not self.fears_black_holes:
            return setting
        found = self.black_holes(problem.plan_of(setting), setting).demands
        if not len(found):
            return setting
        problem.ban(setting, found)
        return problem.reverted(setting, found)

    def black_holes(self, plan: Plan, setting: Setting) -> "BlackHoles":
        from planner.failures.black_holes import black_holes

        return black_holes(plan, np.flatnonzero(setting.drift).astype(np.int32), self.problem.down)

    def is_allowed(self, normal: float) -> bool:
        """However the other cases gain, the normal one must not get worse."""
        return normal <= self.start.normal * (1 + ROUNDING)

    def cases_to_track(self, review: Review, tracked: Sequence[Case] = ()) -> list[Case]:
        """The normal case, the worst ones, and as many as fit of those tracked so far."""
        wanted = [self.normal, *review.cases[:NEW_CASES], *tracked]
        return list(dict.fromkeys(wanted))[: self.room]

    def bottleneck_failures(self) -> list[Case]:
        """The cases that narrow the normal bottleneck, whose bounds are likely to be highest."""
        narrow = {arc.link for arc in self.bounds[self.normal].bottleneck}
        plan, cases = self.problem.plan, self.start.cases
        return [case for case in cases if narrow & links_down(plan, case.failure)]

    def add_bounds(self, cases: Sequence[Case], budget: Budget) -> None:
        """Find the bound of each case that has none yet. The normal one always gets some."""
        problem, network = self.problem, self.problem.network
        if network.node_count * network.arc_count <= SMALL:  # too quick to be worth cutting short
            finding = replace(budget, progress=Progress(), end=math.inf)
        else:
            finding = budget
        for case in dict.fromkeys(cases):
            if case in self.bounds or (self.bounds and budget.over()):
                continue
            failure = problem.down | case.failure
            routes = route(network, network.mask(failure)) if case.failure else problem.routes
            is_free = problem.options.changes_metrics and bool(problem.free_arcs.any())
            self.unsplit[case] = unsplit_bound(
                problem,
                routes,
                problem.rates[case.matrix],
                metrics_change=is_free,
                interrupted=finding.over,
            )
            flow = bound_of(routes, case.matrix, failure, finding, metrics_change=is_free)
            known = known_bound(network, case.matrix, failure)
            is_higher = known and budget.moves is None and known.lower_bound > flow.lower_bound
            self.bounds[case] = known if known and is_higher else flow
