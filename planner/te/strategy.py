"""Wayplan's own methods: which of the searches runs for which goal, and for how long."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from planner.model.verdict import verdict_of
from planner.te.annealing import METRIC_TOLL
from planner.te.budget import Budget
from planner.te.few.frontier import Point
from planner.te.few.search import (
    AT_BOUND,
    GOOD_ENOUGH,
    LONGEST_CURVE,
    SMALL_NETWORK,
    FewChanges,
)
from planner.te.few.walker import Moves
from planner.te.goal import Goal
from planner.te.problem import Setting
from planner.te.repricing import repricing
from planner.te.search import Search

SINGLES, PAIRS, CLIMB, ANNEALING, FINISHING = 0.08, 0.4, 0.4, 0.25, 0.04
"""The most that each stage gets of what is left of the budget."""
STUCK, APART = 0.01, 0.02
"""The peak cannot be helped if it is this close to the bound, or this far above the third link."""
HOPELESS = 2  # rounds of repricing without a gain, after which waypoints get the time


class Outcome(NamedTuple):
    setting: Setting
    proved: float | None = None  # no setting that an exact model covers has a lower peak
    curve: tuple[Point, ...] = ()
    beyond: int = 0  # how many of the changes are for links under the peak


class Strategy:
    def __init__(self, goal: Goal, show: Callable[[float], None], moves: Moves) -> None:
        self._goal, self._problem, self._options = goal, goal.problem, goal.problem.options
        self._show, self._changes_metrics = show, moves.metrics
        if goal.problem.is_huge and moves.waypoints and goal.problem.max_waypoints:
            moves = Moves(metrics=False, waypoints=True)
        goal.problem.keeps_metrics = not moves.metrics
        self._few = FewChanges(goal, show, moves)
        self._annealing = Search(goal, show, metrics=moves.metrics, waypoints=moves.waypoints)

    def run(self, budget: Budget) -> Outcome:
        options, few = self._options, self._few
        if self._problem.is_huge and (repriced := self._repriced(budget)):
            return Outcome(repriced)
        finishing = FINISHING * budget.seconds_left + 2 * few.referee.seconds
        searching = budget.ending_earlier(finishing * (1 + options.curve))
        if options.target is not None:
            best = self._fewest_changes(options.target, searching)
        elif options.curve or options.max_changes is not None or options.keep_worst_failure:
            best = self._along_the_curve(searching)
        else:
            best = self._lowest_peak(searching)
        budget = budget.with_grace()
        further = self._beyond(best, budget.portion(0.7))
        last = few.rounded(further or best, budget)
        if not options.curve:
            return Outcome(last.setting(self._problem), beyond=max(last.changes - best.changes, 0))
        few.round_all(budget)
        if further is None:
            last = (options.target and few.frontier.reaching(options.target)) or few.frontier.last
        beyond = max(last.changes - best.changes, 0) * bool(further)
        return Outcome(last.setting(self._problem), None, tuple(few.frontier), beyond)

    def _repriced(self, budget: Budget) -> Setting | None:
        """For the lowest peak in one case, where no search move by move would get far."""
        problem, options = self._problem, self._options
        limits = options.max_changes, options.max_metric_changes, options.target
        is_sparing = options.curve or options.keep_worst_failure or limits != (None,) * 3
        has_cases = options.survive or len(problem.matrices) > 1
        if is_sparing or has_cases or not (self._changes_metrics and problem.free_arcs.any()):
            return None
        best, to_beat = None, self._goal.start.worst * (1 - METRIC_TOLL)
        for done, each in enumerate(repricing(self._goal, budget), 1):
            if each.peak < to_beat and problem.keeps_limits(each.setting):
                best, to_beat = each.setting, each.peak
                self._show(each.peak)
            if best is None and done == HOPELESS:
                break
        return best

    def _anneal(self, budget: Budget) -> Point:
        """Annealing, which is given the best of the few changes to beat."""
        known = self._few.frontier.last
        self._annealing.offer(known.setting(self._problem), known.peak)
        setting = self._annealing.run(budget)
        return Point.of(self._problem, setting, self._annealing.best.peak)

    def _try_all(self, budget: Budget, most: int) -> None:
        is_small = self._problem.network.node_count <= SMALL_NETWORK
        pairs = most >= 2 and (is_small or (most == 2 and budget.moves is None))
        self._few.try_all(
            budget.portion(1 if most == 1 else PAIRS if pairs else SINGLES), pairs=pairs
        )

    def _lowest_peak(self, budget: Budget) -> Point:
        if self._problem.network.node_count <= SMALL_NETWORK:
            self._try_all(budget, 1)
        return self._anneal(budget)

    def _add_annealed(self, budget: Budget) -> None:
        point, most = self._anneal(budget), self._options.max_changes
        if most is None or point.changes <= most:
            self._few.most = max(self._few.most, point.changes)
            self._few.take([point], budget)

    def _along_the_curve(self, budget: Budget) -> Point:
        few, options, lowest = self._few, self._options, self._goal.attainable
        self._try_all(budget, few.most)
        few.climb(budget.portion(CLIMB))
        anneals = options.max_changes is None or options.max_changes > LONGEST_CURVE
        share = ANNEALING if options.curve or options.keep_worst_failure else 2 * ANNEALING
        aim = lowest * (1 + GOOD_ENOUGH) if options.curve else None
        if few.most > 1:
            few.improve(budget.portion(1 - share * anneals), aim=aim, whole=options.curve)
        if anneals and few.frontier.last.peak > lowest * (1 + AT_BOUND) and not budget.over():
            self._add_annealed(budget.portion(share, share))
        return few.frontier.last

    def _fewest_changes(self, target: float, budget: Budget) -> Point:
        few = self._few
        if few.frontier.reaching(target) is None:
            self._try_all(budget, few.most)
        few.climb(budget.portion(CLIMB if target >= self._goal.bound else CLIMB / 4), target)
        if few.frontier.reaching(target) is None and not budget.over():
            self._add_annealed(budget.portion(0.7 if target >= self._goal.bound else 1))
        few.improve(budget, aim=target, whole=self._options.curve)
        return few.frontier.reaching(target) or few.frontier.last

    def _is_stuck(self, best: Point) -> bool:
        """Whether the busiest link cannot be helped, and is either overloaded or as it was."""
        problem, matrix = self._problem, self._goal.normal.matrix
        routes = problem.routes_of(best.setting(problem)) if best.changes else problem.routes
        before, after = (x.load_of(matrix) / x.mask.capacity for x in (problem.routes, routes))
        busiest = int(after.argmax())
        is_alone = np.count_nonzero(after > after[busiest] * (1 - APART)) <= 2
        is_as_it_was = before[busiest] <= after[busiest] * (1 + STUCK)
        is_least = is_alone or best.peak <= self._goal.bound * (1 + STUCK)
        return bool(is_least and (is_as_it_was or verdict_of(0, best.peak) != "safe"))

    def _beyond(self, best: Point, budget: Budget) -> Point | None:
        """A target says what is enough, so with one nothing more is changed."""
        has_time = budget.seconds_left > 8 * self._problem.routing_seconds
        if self._options.target is None and has_time and self._is_stuck(best):
            return self._few.beyond(best, budget)
        return None
