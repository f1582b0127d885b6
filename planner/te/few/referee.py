"""Checking a walk's points against every case, since a walk tracks only a few."""

from typing import TYPE_CHECKING

import numpy as np

from planner.model import NO_FAILURE, Failure
from planner.routing.arrays import Floats
from planner.te.budget import now
from planner.te.few.frontier import Point
from planner.te.few.walker import Role
from planner.te.goal import Goal
from planner.te.problem import ROUNDING, Case, Setting
from planner.te.worst_failure import single_failures

if TYPE_CHECKING:
    from planner.failures import Sweep

NEW_CASES = 2  # of each kind, after one check
MOST_CASES = 12


def _kind(failure: Failure) -> tuple[bool, ...]:
    return bool(failure.nodes), bool(failure.risk_groups), bool(failure.members)


def _limits_by_kind(sweep: "Sweep") -> dict[tuple[bool, ...], Floats]:
    """The highest peak, and the greatest loss."""
    links = _kind(NO_FAILURE)
    worst = {links: np.array([sweep.start.max_utilization, sweep.start.lost_mbps])}
    for each in sweep.singles:
        kind, harm = _kind(each.failure), (each.max_utilization, each.lost_mbps)
        worst[kind] = np.maximum(worst.get(kind, 0), harm)
    return {kind: np.maximum(harm, worst[links]) for kind, harm in worst.items()}


class Referee:
    """`roles` has the cases that walks must track. It grows with each point that proves wrong.

    With `keep_worst_failure`, no single failure may do more harm than the worst of its own kind
    did, or than the worst link did if that is more.
    """

    def __init__(self, goal: Goal) -> None:
        self._goal, problem = goal, goal.problem
        cases = goal.cases_to_track(goal.start)
        self.roles = dict.fromkeys(
            cases if goal.is_tracked_whole else cases[: 1 + NEW_CASES], Role()
        )
        if problem.options.survive or len(problem.matrices) > 1:
            self.roles[goal.normal] = Role(limit=goal.start.normal)
        self.seconds = 0.0 if goal.is_tracked_whole else goal.review_seconds
        self._is_guarding = problem.options.keep_worst_failure
        if self._is_guarding:
            began, sweep = now(), single_failures(problem.plan, problem.down)
            self.seconds += now() - began
            self._limits = _limits_by_kind(sweep)

    def judge(self, point: Point) -> Point | None:
        """The point with its true peak, or `None` if it breaks a rule."""
        goal = self._goal
        if goal.is_tracked_whole and not (self._is_guarding or goal.fears_black_holes):
            return point
        setting = point.setting(goal.problem)
        if goal.without_black_holes(setting) is not setting:
            return None
        if not goal.is_tracked_whole:
            review = goal.review(setting)
            if review.worst > point.peak * (1 + ROUNDING):
                for case in review.cases[:NEW_CASES]:
                    self._track(case, self.roles.get(case, Role())._replace(counts=True))
            point = point._replace(peak=review.worst)
        return None if self._is_guarding and self._worsens_a_failure(setting) else point

    def _worsens_a_failure(self, setting: Setting) -> bool:
        problem = self._goal.problem
        sweep = single_failures(problem.plan_of(setting), problem.down)
        # Who asks for waypoints that are not monitored is told what they would lose.
        minds_loss = problem.is_cautious or problem.plan.export_settings.path_monitoring
        worse = []
        for each in sweep.singles:
            limit, lost = self._limits[_kind(each.failure)]
            most_lost = lost * (1 + ROUNDING) + ROUNDING if minds_loss else np.inf
            if each.max_utilization > limit * (1 + ROUNDING) or each.lost_mbps > most_lost:
                worse.append((each.max_utilization - limit, limit, Case(each.matrix, each.failure)))
        for _, limit, case in sorted(worse, key=lambda each: -each[0])[:NEW_CASES]:
            self._track(case, self.roles.get(case, Role(counts=False))._replace(limit=limit))
        return bool(worse)

    def _track(self, case: Case, role: Role) -> None:
        """Where there is no more room, the oldest case after the normal one goes."""
        roles = self.roles | {case: role}
        if len(roles) > max(min(self._goal.room, MOST_CASES), len(self.roles)):
            del roles[list(roles)[1]]
        self.roles = roles
