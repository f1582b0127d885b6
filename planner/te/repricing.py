"""Raising the metrics of all busy links at once, where there are too many to try one by one."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.te.budget import Budget, now
from planner.te.goal import Goal
from planner.te.problem import Setting
from planner.te.starts import inverse_capacity

ROUNDS = 14
FIRST_STEP, LAST_STEP = 0.9, 0.2  # the logarithm of the most that a round multiplies a metric by
AIM = 1.15  # times the bound
LEAST_AIM = 0.15  # of the first peak, for want of a good bound


class Round(NamedTuple):
    setting: Setting
    peak: float  # over the matrices, with nothing failed
    excess: float  # Mbit/s well above the bound, which waypoints would have to move


def repricing(goal: Goal, budget: Budget) -> Iterator[Round]:
    """At least one round, and then as many as end in time. A later one is not always better.

    The metrics start as small whole numbers. Many paths then tie and share their traffic, so that
    a step does not throw all of a wide link's load onto a narrow one.
    """
    problem = goal.problem
    capacity = problem.routes.mask.capacity
    aim = AIM * max(goal.bound, LEAST_AIM * goal.start.worst)
    wanted = problem.lowest * np.sqrt(inverse_capacity(problem))
    for done in range(ROUNDS):
        began, setting = now(), problem.with_metrics(wanted)
        load = np.max(list(map(problem.routes_of(setting).load_of, problem.matrices)), axis=0)
        excess = np.maximum(load - aim * capacity, 0).sum()
        yield Round(setting, float((load / capacity).max()), float(excess))
        if budget.over() or budget.seconds_left < now() - began:
            return
        cooled = max(done / ROUNDS, 0 if budget.moves else budget.used(0))
        step = FIRST_STEP * (LAST_STEP / FIRST_STEP) ** cooled
        wanted *= np.clip(load / capacity / aim, 1, np.e) ** step
