"""Wayplan's own search: short runs from several starts, then long runs of those that did best."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from planner.te.annealing import (
    AT_BOUND,
    NEAR_BOUND,
    Annealer,
    Answer,
    Recipe,
    policy_allowance,
    rank_of,
)
from planner.te.budget import Budget, now, side_by_side, worker_count
from planner.te.goal import Goal
from planner.te.lower_bound import LARGE
from planner.te.problem import ROUNDING, Setting
from planner.te.pruning import prune
from planner.te.repacker import Repacker
from planner.te.repricing import repricing
from planner.te.starts import starting_point
from planner.te.thesis.heuristics import greedy_wpo
from planner.te.toolkit import one_period
from planner.te.workspace import Workspace

SCOUT, MIDDLE, LONG, POLISH = 0.06, 0.22, 0.5, 0.1
"""The share of the budget that each stage gets."""
RESERVE = 0.04
REHEATED, NEARLY_COLD = 0.2, 0.6  # where in the schedule a run from the best answer begins
LAST_RUNS = (0.88, 1.0, 1.0, 1.0, 1.0)
SCOUT_ROUTINGS = 12  # a scout needs the time of this many whole routings to tell anything
FRESH_STARTS = ("prices", "root", "unit", "inverse-capacity")
REPRICED, REPRICING_SHARE = "repriced", 0.33
MOST_REVIEWS = 8
GREEDY_SHARE, PACKING_SHARE, PACKING_ROUNDS = 0.15, 0.2, 4
MOST_GREEDY_TRIES = 50_000_000  # demands × nodes; with more, GreedyWPO would barely begin
LUMPY = 0.3  # of a typical link at the bound; with larger demands it matters which goes where
MOST_PACKED = 3000  # demands
PACKING_MOVES = 2000  # for each demand and round, at most


class Run(NamedTuple):
    recipe: Recipe
    setting: Setting
    cooled: float = 0.0


class Search:
    """Workers run side by side and meet after each stage.

    With a budget of moves there are two on any machine, and neither hears of the other within a
    stage, so a seed gives the same answer everywhere.
    """

    def __init__(
        self, goal: Goal, show: Callable[[float], None], *, metrics: bool, waypoints: bool
    ) -> None:
        problem, options = goal.problem, goal.problem.options
        self._goal, self._show = goal, show
        self._metrics = bool(
            metrics and problem.free_arcs.any() and options.max_metric_changes != 0
        )
        self._waypoints = bool(
            waypoints and (problem.most_waypoints > 0).any() and options.max_policies != 0
        )
        self._seeds = np.random.SeedSequence(options.seed)
        self._cases = goal.cases_to_track(goal.start)
        self._halt = threading.Event()
        problem.forwarding  # noqa: B018 (filled before any workers share it)
        self._scores: dict[Recipe, tuple[float, float]] = {}
        self._winner: Recipe | None = None
        self._starts: dict[str, Setting] = {}  # those that take time to make
        peak = goal.start.worst
        self.best = Answer(rank_of(goal, peak, (0, 0)), peak, problem.start)

    def run(self, budget: Budget) -> Setting:
        """The best setting found, which is never worse than the start."""
        goal = self._goal
        searching, greedy = budget.ending_earlier(self._reserve(budget)), None
        tries = len(goal.problem.plan.demands) * goal.problem.network.node_count
        is_in_reach = tries <= MOST_GREEDY_TRIES and not goal.problem.is_huge
        if self._waypoints and is_in_reach and not self._is_settled():
            quick = searching.portion(GREEDY_SHARE)
            greedy = self._checked(greedy_wpo(goal, quick, lambda _: None))
            self._pack(searching.portion(PACKING_SHARE))
        if (self._metrics or self._waypoints) and not self._is_settled():
            self._run_stages(searching)
        # A rank weighs changes against the peak, but GreedyWPO is never to have the lower peak.
        if greedy and greedy.peak < self.best.peak * (1 - ROUNDING) and self.best.rank[0] > 0:
            self.best = greedy
        return prune(goal, self.best.setting, self.best.peak, self._cases, budget.with_grace())

    def offer(self, setting: Setting, peak: float) -> None:
        """Take note of an answer that was found and checked elsewhere."""
        rank = rank_of(self._goal, peak, self._goal.problem.changes(setting))
        if rank < self.best.rank and peak < self._goal.start.worst * (1 - ROUNDING):
            self.best = Answer(rank, peak, setting)
            self._show(peak)

    def _checked(self, setting: Setting) -> Answer | None:
        """`offer` a setting from another search, once it is safe and its true peak is known."""
        goal = self._goal
        if goal.problem.changes(setting) == (0, 0):
            return None
        setting = goal.without_black_holes(setting)
        review = goal.review(setting)
        if not (goal.is_allowed(review.normal) and goal.problem.keeps_limits(setting)):
            return None
        self.offer(setting, review.worst)
        return Answer(
            rank_of(goal, review.worst, goal.problem.changes(setting)), review.worst, setting
        )

    def _pack(self, budget: Budget) -> None:
        """Where a few demands fill a link, fit them together whole, which annealing is poor at."""
        goal, problem, network = self._goal, self._goal.problem, self._goal.problem.network
        movable = problem.plan.demands.rates()[problem.most_waypoints > 0]
        link = goal.bound * np.median(network.capacity[network.present])
        if problem.options.split > 1 or len(movable) > MOST_PACKED or movable.max() < LUMPY * link:
            return
        starts = [problem.start]
        if self._may_start("tiers"):
            starts.append(starting_point(goal, "tiers"))

        def work(start: Setting, random: np.random.Generator, share: Budget) -> Setting:
            space = Workspace(problem, self._cases, start)
            periods = one_period(space, space.policies.most_changes)
            enough = max(goal.attainable * (1 + AT_BOUND), problem.options.target or 0)
            Repacker(space, periods, goal.bound * 0.9, random).cool(share, 0.0, enough)
            return space.setting()

        count = worker_count(budget, problem.table_entries * len(self._cases))
        for turn in range(PACKING_ROUNDS):
            if budget.over() or self._is_settled():
                return
            share = budget.portion(1 / PACKING_ROUNDS, 1 - turn / PACKING_ROUNDS)
            if len(movable) * network.node_count < 1000:
                share = share.with_moves(min(share.moves or 1 << 40, PACKING_MOVES * len(movable)))
            works = [partial(work, starts[(turn + each) % len(starts)]) for each in range(count)]
            for setting in side_by_side(works, self._seeds, share):
                self._checked(setting)

    def _reserve(self, budget: Budget) -> float:
        """The seconds to keep back for pruning."""
        goal = self._goal
        prunes_metrics = self._metrics and goal.problem.network.node_count < LARGE  # or hardly any
        routings = (2 + 2 * prunes_metrics) * len(self._cases) * goal.problem.routing_seconds
        reviews = 0 if goal.is_tracked_whole else 3 * goal.review_seconds
        return routings + reviews + RESERVE * budget.seconds_left

    def _recipes(self) -> list[Recipe]:
        """An even number, the sparing ones first: if they reach the bound, no others run."""
        share = 0.5 if self._metrics and self._waypoints else float(self._metrics)
        first = Recipe("current", 0.0 if self._waypoints else 1.0, frugal=True)
        second = Recipe("current", share, frugal=share == 0.5)
        fresh = [
            Recipe(name, share, frugal=False) for name in FRESH_STARTS if self._may_start(name)
        ]
        if REPRICED in self._starts:
            fresh.insert(0, self._from_afresh(REPRICED)._replace(broad=self._waypoints))
        return [first, second, *fresh[: len(fresh) // 2 * 2]]

    def _run_stages(self, budget: Budget) -> None:
        problem = self._goal.problem
        slowest = problem.routing_seconds * len(self._cases) + self._goal.review_seconds
        is_free = self._metrics and problem.options.max_metric_changes is None
        if is_free and problem.network.node_count >= LARGE:
            self._reprice(budget.portion(REPRICING_SHARE))
        recipes = self._recipes()
        if budget.seconds_left * SCOUT < SCOUT_ROUTINGS * slowest:
            # Fresh metrics take no account of failures, so there the plan's own are annealed.
            other = recipes[1]
            if len(recipes) > 2 and (self._goal.is_tracked_whole or not self._waypoints):
                other = recipes[2] if recipes[2].broad else self._from_afresh(recipes[2].start)
            # One worker always steers freely, so that `joint` does not fall behind `waypoints`.
            first = recipes[0]._replace(frugal=not (self._metrics and self._waypoints))
            self._stage([self._fresh(first), self._fresh(other)], budget.portion(1))
            return
        stages: list[tuple[float, Callable[[], list[Run]]]] = [
            (SCOUT, lambda pair=recipes[at : at + 2]: list(map(self._fresh, pair)))  # type: ignore[misc]
            for at in range(0, len(recipes), 2)
        ]
        stages += [
            (MIDDLE, lambda: list(map(self._fresh, self._leaders()))),
            (LONG, lambda: [self._fresh(self._leaders()[0]), self._onward(REHEATED)]),
            (POLISH, lambda: [self._onward(NEARLY_COLD)] * 2),
        ]
        still_to_come = sum(share for share, _ in stages)
        for share, runs in stages:
            if budget.over() or self._is_settled():
                break
            self._stage(runs(), budget.portion(share, still_to_come))
            still_to_come = max(still_to_come - share, POLISH)
        else:
            return
        for cooled in LAST_RUNS:  # within a hair of the bound, which a little more may close
            if self.best.rank[0] == 2 and not budget.over():
                self._stage([self._onward(cooled)] * 2, budget.portion(SCOUT))

    def _reprice(self, budget: Budget) -> None:
        setting = min(repricing(self._goal, budget), key=lambda each: each.excess).setting
        if self._goal.problem.keeps_limits(setting):
            self._starts[REPRICED] = setting

    def _may_start(self, name: str) -> bool:
        return self._metrics and self._goal.problem.keeps_limits(starting_point(self._goal, name))

    def _from_afresh(self, start: str) -> Recipe:
        """From metrics that suit the capacities, waypoints are the quickest way down."""
        return Recipe(start, 0.0 if self._waypoints else 1.0, frugal=False)

    def _fresh(self, recipe: Recipe) -> Run:
        made = self._starts.get(recipe.start)
        return Run(recipe, made or starting_point(self._goal, recipe.start))

    def _leaders(self) -> list[Recipe]:
        """The two recipes that have done best."""
        return sorted(self._scores, key=self._scores.__getitem__)[:2]

    def _onward(self, cooled: float) -> Run:
        """A run from the best answer, in the manner that found it."""
        recipe = self._winner or self._leaders()[0]
        return Run(recipe, self.best.setting, cooled)

    def _is_settled(self) -> bool:
        """Whether more search could gain nothing that matters."""
        goal, best = self._goal, self.best
        metrics, policies = goal.problem.changes(best.setting)
        if best.rank[0] == 0:  # the target is met, so what remains is to change less
            return metrics + policies <= 1
        near = best.peak <= goal.attainable * (1 + NEAR_BOUND)
        return near and policies <= policy_allowance(goal)

    def _stage(self, runs: Sequence[Run], budget: Budget) -> None:
        goal = self._goal
        count = worker_count(budget, goal.problem.table_entries)
        runs = [runs[each % len(runs)] for each in range(count)]
        if budget.moves is not None:
            budget = replace(budget, moves=math.ceil(budget.moves / len(runs)))
        pause = goal.review_seconds + goal.problem.routing_seconds * goal.room
        reviews = int(min(max(budget.seconds_left / (4 * pause), 1), MOST_REVIEWS))

        def heard(answer: Answer | None) -> bool:
            if answer is not None and answer.rank[0] == 1 and budget.moves is None:
                self._halt.set()
            self._show(math.inf if answer is None else answer.peak)
            return self._halt.is_set()

        workers = [
            Annealer(goal, run.recipe, self._cases, np.random.default_rng(seed), heard)
            for run, seed in zip(runs, self._seeds.spawn(len(runs)), strict=True)
        ]
        with ThreadPoolExecutor(len(workers), "wayplan search") as pool:
            try:
                futures = [
                    pool.submit(worker.run, run.setting, run.cooled, budget, reviews)
                    for worker, run in zip(workers, runs, strict=True)
                ]
                for future in futures:
                    future.result()
            except BaseException:
                self._halt.set()
                raise
        for worker, run in zip(workers, runs, strict=True):
            self._learn_from(worker, run.recipe, budget)

    def _made_safe(self, found: Answer) -> Answer | None:
        goal = self._goal
        if (setting := goal.without_black_holes(found.setting)) is found.setting:
            return found
        self._halt.clear()
        review = goal.review(setting)
        if not (goal.is_allowed(review.normal) and goal.problem.keeps_limits(setting)):
            return None
        rank = rank_of(goal, review.worst, goal.problem.changes(setting))
        return Answer(rank, review.worst, setting)

    def _learn_from(self, worker: Annealer, recipe: Recipe, budget: Budget) -> None:
        goal, found = self._goal, worker.best
        if found is not None and found.rank < self.best.rank:
            found = self._made_safe(found)
        rank = (math.inf, 0.0) if found is None else found.rank
        self._scores[recipe] = min(rank, self._scores.get(recipe, rank))
        if (
            found is None
            or rank >= self.best.rank
            or found.peak > goal.start.worst * (1 - ROUNDING)
        ):
            return
        self.best, self._winner, self._cases = found, recipe, list(worker.cases)
        if not goal.is_tracked_whole and not budget.progress.stopped:
            spare = math.inf if budget.moves else 0.1 * (budget.end - budget.start)
            goal.add_bounds(self._cases[1:3], replace(budget, end=now() + spare))
