"""Metrics to start from, which are also the rules of thumb that operators use."""

import numpy as np

from planner.routing.arrays import Floats
from planner.te.goal import Goal
from planner.te.problem import Problem, Setting

ROOM = 10  # the least metric of a fresh start, which leaves room for fine moves
PRICE_WEIGHT = 3.0


def inverse_capacity(problem: Problem) -> Floats:
    """Per arc, how many times narrower it is than the widest."""
    network = problem.network
    return network.capacity[network.present].max(initial=0) / network.capacity


def unit_metrics(problem: Problem) -> Setting:
    """Every metric as low as it may be, so that paths have the fewest hops."""
    return problem.with_metrics(np.ones(problem.network.arc_count))


def inverse_capacity_metrics(problem: Problem) -> Setting:
    """Reference capacity / capacity, with the least reference that rounds no ratio by over 1%."""
    ratio = inverse_capacity(problem)
    known = ratio[problem.network.present]
    factor = next(
        factor
        for factor in range(problem.lowest, problem.lowest + 51)
        if np.allclose(np.rint(factor * known), factor * known, rtol=0.01, atol=0)
    )
    return problem.with_metrics(ratio * min(factor, problem.highest / ratio.max(initial=1)))


def starting_point(goal: Goal, name: str) -> Setting:
    """`current`, `unit`, `inverse-capacity`, its square `root`, or that plus the bound's `prices`.

    Under the prices, the optimal flow uses shortest paths only. `tiers` makes the widest links
    cheap and all others equally dear, so that two waypoints can pick any narrow link.
    """
    problem = goal.problem
    if name == "current":
        return problem.start
    if name == "tiers":
        is_wide = inverse_capacity(problem) < 2
        return problem.with_metrics(
            problem.lowest * np.where(is_wide, 1, problem.network.node_count)
        )
    power = {"unit": 0.0, "inverse-capacity": 1.0}.get(name, 0.5)
    shape = inverse_capacity(problem) ** power
    if name == "prices":
        shape += PRICE_WEIGHT * goal.bounds[goal.normal].prices
    scale = min(max(ROOM, problem.lowest), problem.highest / (2 * shape.max()))
    return problem.with_metrics(shape * scale)
