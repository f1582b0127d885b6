"""One run of simulated annealing over metrics, waypoints or both."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from planner.te.budget import Budget
from planner.te.goal import Goal
from planner.te.kernels.state import Batch
from planner.te.problem import ROUNDING, Case, Setting
from planner.te.workspace import NONE, Workspace

SHARPEST = 200_000
LAST_DIGITS = 20.0  # how much sharper still a run gets that starts at the end of the schedule
SCHEDULE = (0, 0.86, 1), np.log([15, 2500, SHARPEST])
METRICS_SCHEDULE = (0, 0.85, 1), np.log([15, 300, 30_000])
"""The sharpness of the soft maximum along a run. At the very end it is as good as the peak."""
BROAD_SCHEDULE, BROAD_GRAIN = ((0, 0.9, 1), np.log([20, 300, 5000])), 0.05
"""For a run that has to steer thousands of small demands, and has no time for the last digits."""

# Each of these is divided by the sharpness, so a run cools as it sharpens. A fee above the
# temperature keeps changes that buy nothing from piling up.
METRIC_TEMPERATURE, METRIC_FEE = 0.008, 0.02
POLICY_TEMPERATURE, POLICY_FEE = 0.0003, 0.002
SHARPEST_FEES = 2500.0  # fees stop falling here, but for the last digits
COARSE_DEMAND = 0.002  # as a share of a busy link

BATCH_WORK = 25_000  # a few milliseconds
GUIDE_SOFTENING = 12.0  # a softer guide also sees the arcs that are next in line
PRESSURE_STEP, MOST_PRESSURE = 1.15, 1e5

AT_BOUND, NEAR_BOUND = 1e-6, 3e-5
METRIC_TOLL, POLICY_TOLL = 4e-3, 1e-4
"""The share of the peak that changing every metric, or every demand, has to buy."""
FEW_POLICIES, FEW_POLICIES_SHARE, MANY_POLICIES_TOLL = 250, 0.049, 2e-3
"""Steering more than this many demands, and more than this share, has to buy that much."""


class Recipe(NamedTuple):
    """How to run: from which metrics, on what to spend the work, and how sparingly to change."""

    start: str
    metric_share: float
    frugal: bool
    broad: bool = False


class Answer(NamedTuple):
    """A setting with its worst peak. The lower `rank` is, the better."""

    rank: tuple[float, float]
    peak: float
    setting: Setting


def policy_allowance(goal: Goal) -> int:
    return max(FEW_POLICIES, int(FEW_POLICIES_SHARE * len(goal.problem.plan.demands)))


def rank_of(goal: Goal, peak: float, changes: tuple[int, int]) -> tuple[float, float]:
    """Reaching the target or the bound comes first, and then few changes. Otherwise a low peak."""
    problem, (metrics, policies) = goal.problem, changes
    if peak <= (problem.options.target or 0) * (1 + ROUNDING):
        return 0.0, metrics + policies + peak / (1 + peak)
    many = policies > policy_allowance(goal)
    if peak <= goal.attainable * (1 + AT_BOUND) and not many:
        return 1.0, metrics + policies
    toll = METRIC_TOLL * metrics / max(problem.network.arc_count, 1)
    toll += POLICY_TOLL * policies / max(len(problem.plan.demands), 1) + MANY_POLICIES_TOLL * many
    return 2.0, peak * (1 + toll)


def _grain(goal: Goal) -> float:
    """1, or less where demands are so small beside the links that none could pay a full fee."""
    network, rates = goal.problem.network, goal.problem.plan.demands.rates()
    typical = float(rates @ rates) / max(float(rates.sum()), 1e-300)
    busiest = goal.start.worst * float(np.median(network.capacity[network.present]))
    return min(typical / busiest / COARSE_DEMAND, 1.0) or 1.0


class Annealer:
    """Runs a recipe, and keeps the best answer that it passes in `best`.

    `heard` is told each peak that the plan could be brought to, and returns whether to give up.
    """

    def __init__(
        self,
        goal: Goal,
        recipe: Recipe,
        cases: Sequence[Case],
        random: np.random.Generator,
        heard: Callable[[Answer | None], bool],
    ) -> None:
        self._goal, self._recipe, self._random, self._heard = goal, recipe, random, heard
        self.cases = cases
        self.best: Answer | None = None
        self._grain = _grain(goal) * (BROAD_GRAIN if recipe.broad else 1)
        self._moves = 0
        self._metric_work = self._policy_work = 0.0  # lately
        self._guide_age = math.inf
        self._metric_pressure = self._policy_pressure = 1.0
        self._done = False

    def run(self, setting: Setting, cooled: float, budget: Budget, reviews: int) -> None:
        """Go on from the share `cooled` of the schedule.

        Where only some cases are tracked, the run pauses `reviews` times to find others.
        """
        goal = self._goal
        pieces = 1 if goal.is_tracked_whole else reviews
        for piece in range(1, pieces + 1):
            if self._done or budget.over():
                return
            found = self._anneal(setting, cooled, budget, piece / pieces)
            if goal.is_tracked_whole or found is None:
                self.best = found if goal.is_tracked_whole else self.best
                continue
            setting, review = found.setting, goal.review(found.setting)
            self.cases = goal.cases_to_track(review, self.cases)
            rank = rank_of(goal, review.worst, goal.problem.changes(setting))
            if goal.is_allowed(review.normal) and (self.best is None or rank < self.best.rank):
                self.best = Answer(rank, review.worst, setting)
            self._done = self._heard(self.best) or (
                self.best is not None and self.best.rank[0] == 1
            )

    def _anneal(
        self, setting: Setting, cooled: float, budget: Budget, until: float
    ) -> Answer | None:
        """The best answer, going by the tracked cases, until this share of the budget is used."""
        goal, space = self._goal, self._workspace(setting)
        schedule = METRICS_SCHEDULE if self._recipe.metric_share == 1 else SCHEDULE
        schedule = BROAD_SCHEDULE if self._recipe.broad else schedule
        moves_before, best = self._moves, None
        while (used := budget.used(self._moves)) < until and not self._done:
            sharpness = float(np.exp(np.interp(cooled + (1 - cooled) * used, *schedule)))
            sharpness *= LAST_DIGITS**used if cooled == 1 else 1
            self._run_batch(space, sharpness, budget)
            self._moves = moves_before + int(space.tally["moves"])
            peaks = space.utilization.max(axis=1)
            rank = rank_of(goal, peak := float(peaks.max()), space.changes)
            if goal.is_allowed(peaks[0]) and (best is None or rank < best.rank):
                best = Answer(rank, peak, space.setting())
            self._adapt_fees(space, peak)
            self._done |= self._heard(best if goal.is_tracked_whole else None)
            if rank[0] == 1 and goal.is_allowed(peaks[0]):
                break
        return best

    def _workspace(self, setting: Setting) -> Workspace:
        space = Workspace(self._goal.problem, self.cases, setting)
        if len(self.cases) > 1:
            space.limit_peaks(self._goal.start.normal)
        if self._recipe.frugal:
            most = min(space.policies.most_changes, policy_allowance(self._goal))
            space.policies = space.policies._replace(most_changes=max(most, space.changes[1]))
        self._guide_age = math.inf
        return space

    def _run_batch(self, space: Workspace, sharpness: float, budget: Budget) -> None:
        """Some moves of the kind that has had less than its share of the work."""
        share, work_before = self._recipe.metric_share, int(space.tally["work"])
        space.tally["sharpness"] = sharpness
        size = max(BATCH_WORK, len(space.policies.traffic.weight) // 4)
        moves = min(budget.moves_left(self._moves), max((budget.moves or size) // 50, 1))
        terms = int(self._random.integers(1 << 31)), moves, size
        for_fees = min(sharpness, SHARPEST_FEES) * max(sharpness / SHARPEST, 1)
        self._metric_work *= 0.98
        self._policy_work *= 0.98
        if share > 0 and self._metric_work * (1 - share) <= self._policy_work * share:
            fee = METRIC_FEE * self._metric_pressure * self._recipe.frugal
            space.move_metrics(Batch(*terms, METRIC_TEMPERATURE / sharpness, fee / for_fees, NONE))
            self._metric_work += space.tally["work"] - work_before
        elif self._has_guide(space, sharpness, budget):
            heat, fee = POLICY_TEMPERATURE * self._grain, POLICY_FEE * self._grain
            fee *= self._policy_pressure
            space.move_waypoints(Batch(*terms, heat / sharpness, fee / for_fees, NONE))
            self._policy_work += space.tally["work"] - work_before
        else:
            self._done = True
        self._guide_age += space.tally["work"] - work_before

    def _has_guide(self, space: Workspace, sharpness: float, budget: Budget) -> bool:
        """Renew the guide once moves have taken longer than that does."""
        cost = space.problem.network.node_count**2 + len(space.policies.traffic.weight) // 4
        if self._guide_age < 2 * cost:
            return True
        self._guide_age = 0.0
        self._policy_work += cost
        softer = min(sharpness, 2 * SHARPEST_FEES) / GUIDE_SOFTENING ** self._random.random()
        # The last digits of the peak take small demands.
        size_power = self._random.uniform(-0.5, 1) if sharpness > SHARPEST_FEES else 1.0
        return space.renew_guide(softer, size_power, self._random, budget.over)

    def _adapt_fees(self, space: Workspace, peak: float) -> None:
        """Raise fees at a cap or under the target, so that the least useful changes go."""
        target = space.problem.options.target
        metrics, policies = space.changes

        def adapted(pressure: float, pressed: bool) -> float:
            pressed |= target is not None and peak <= target
            return min(max(pressure * PRESSURE_STEP ** (1 if pressed else -1), 1), MOST_PRESSURE)

        self._metric_pressure = adapted(
            self._metric_pressure, metrics >= space.metrics.most_changes
        )
        self._policy_pressure = adapted(
            self._policy_pressure, policies >= space.policies.most_changes
        )
