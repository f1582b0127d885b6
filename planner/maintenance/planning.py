"""Planning a maintenance calendar, and judging each of its periods."""

import math
import time
from collections.abc import Iterator

from planner.failures.sweep import check_limit
from planner.maintenance.moments import safe_moments
from planner.maintenance.problem import CalendarProblem
from planner.maintenance.result import Maintenance, PeriodResult
from planner.maintenance.search import CalendarSearch
from planner.model import NotApplicableError, Plan, Progress
from planner.model.calendar import Period
from planner.model.units import count_of, format_percent, format_rate
from planner.model.verdict import verdict_of
from planner.routing import Simulation, simulate
from planner.te.budget import Budget, announcing_compilation, now
from planner.te.lower_bound import bound_of, known_bound
from planner.te.options import Options
from planner.te.unsplit import unsplit_bound
from planner.te.worst_failure import WorstFailure, single_failures, sweep_seconds

BOUND_SHARE = 0.06  # of the time, at most
MOST_WAYPOINTS = 5  # by default, however many labels routers can push


def _default_waypoints(plan: Plan) -> int:
    """As for `optimize`, but monitored paths may use all of a label depth that is known."""
    depths = [node.max_labels for node in plan.nodes if not node.is_lan]
    if plan.export_settings.path_monitoring and depths and all(depths):
        return min(max(filter(None, depths)) - 1, MOST_WAYPOINTS)
    return Options().waypoints_in(plan)


def maintain(
    plan: Plan,
    *,
    seconds: float = 10.0,
    iterations: int | None = None,
    seed: int = 0,
    limit: float = 1.0,
    target: float | None = None,
    max_waypoints: int | None = None,
    progress: Progress | None = None,
) -> Maintenance:
    """Propose segment lists for each period of `plan.periods`, within its limit on changes.

    The highest utilisation of the whole calendar is lowered first, then the next, and so on. With
    a `target`, links under it are left alone, which takes far fewer changes. Metrics stay as they
    are. A period is safe if it loses nothing and no link passes `limit`. `seconds`, `iterations`,
    `seed` and `max_waypoints` are as for `optimize`.
    """
    began, start, progress = time.perf_counter(), now(), progress or Progress()
    check_limit(limit)
    if not plan.periods:
        raise NotApplicableError("the plan has no maintenance calendar; add a period first")
    if not plan.links or not len(plan.demands):
        raise NotApplicableError("there is no traffic to route")
    options = Options(
        method="waypoints",
        seconds=seconds,
        iterations=iterations,
        seed=seed,
        target=target,
        max_waypoints=_default_waypoints(plan) if max_waypoints is None else max_waypoints,
    )
    budget = Budget(progress, start, math.inf if iterations else start + seconds, iterations)

    def show() -> None:
        fraction = None if iterations else min((now() - start) / seconds, 1)
        progress.report(fraction, "Routing each period")

    with announcing_compilation(progress):
        show()
        problem = CalendarProblem(plan, options)
        states = [simulate(plan, each.down, matrix=each.matrix) for each in plan.periods]
        bounding = budget.portion(BOUND_SHARE)
        bounds = [
            _lower_bound(problem, state, bounding.portion(1, len(states) - done))
            for done, state in enumerate(states)
        ]
        sweeping = len(states) * sweep_seconds(plan)
        has_time = sweeping < max(budget.seconds_left / 2, 2)
        measuring = sweeping * has_time + 4 * len(states) * problem.single.routing_seconds
        search = CalendarSearch(problem, target or 0.0, show)
        plans = problem.plans_of(search.run(budget.ending_earlier(measuring)))
        progress.report(None, "Trying one more failure in each period")
        periods = tuple(
            _judged(*each, limit=limit, sweeps=has_time, progress=progress)
            for each in zip(
                plan.periods, states, plans, problem.changes_of(plans), bounds, strict=True
            )
        )
    return Maintenance(
        base=plan,
        periods=periods,
        seconds=time.perf_counter() - began,
        stopped=progress.stopped,
        notes=tuple(_notes(problem, periods)),
    )


def _lower_bound(problem: CalendarProblem, state: Simulation, budget: Budget) -> float:
    routes = state.routes
    unsplit = unsplit_bound(
        problem.single, routes, state.rates, metrics_change=False, interrupted=budget.over
    )
    flow = bound_of(routes, state.matrix, state.failure, budget, metrics_change=False)
    known = None if budget.moves else known_bound(routes.network, state.matrix, state.failure)
    return max(unsplit.peak, flow.lower_bound, known.lower_bound if known else 0.0)


def _judged(
    period: Period,
    before: Simulation,
    plan: Plan,
    changes: int,
    lower_bound: float,
    *,
    limit: float,
    sweeps: bool,
    progress: Progress,
) -> PeriodResult:
    """Every figure comes from routing the period's plan afresh."""
    after, one_more = simulate(plan, period.down, matrix=period.matrix), None
    if sweeps and not progress.stopped:
        sweep = single_failures(plan, period.down, period.matrix, progress.part(lambda _: None))
        one_more = None if sweep.stopped else WorstFailure.of(sweep)
    is_safe = verdict_of(after.lost_mbps, after.max_utilization, limit) == "safe"
    lower_bound = min(lower_bound, after.max_utilization)
    return PeriodResult(
        period=period,
        plan=plan,
        before=before.max_utilization,
        after=after.max_utilization,
        lower_bound=lower_bound,
        lost_before_mbps=before.lost_mbps,
        lost_mbps=after.lost_mbps,
        changes=changes,
        limit=limit,
        utilization=after.utilization,
        one_more=one_more,
        safe_moments=()
        if is_safe
        else safe_moments(before.plan, after, limit, lambda: progress.stopped),
        problem="" if is_safe else _why_not_safe(period, after, changes, lower_bound, limit),
    )


def _why_not_safe(
    period: Period, after: Simulation, changes: int, bound: float, limit: float
) -> str:
    most, wanted = period.max_changes, format_percent(limit)
    is_used_up = most is not None and most - changes < (3 if period.counts_segments else 1)
    used_up = f"its limit of {count_of(most or 0, 'change')} is used up"
    if verdict_of(after.lost_mbps, 0.0) != "safe":
        lost = f"{period.name} loses {format_rate(after.lost_mbps)}"
        if after.drops.sum() < after.lost_mbps * (1 - 1e-9):
            return f"{lost}: what is down leaves it no route."
        why = used_up if is_used_up else "they are locked, or no route is left"
        return f"{lost} in policies that lead to what is down: {why}."
    busiest = after.plan.arc_label(after.busiest) if after.busiest else ""
    over = f"{period.name} reaches {format_percent(after.max_utilization, 1)} on {busiest}"
    if verdict_of(0.0, bound, limit) != "safe":
        return f"{over}. No policies can keep it to {wanted}, nor under {format_percent(bound, 1)}."
    if is_used_up:
        return f"{over}, which is over {wanted}, and {used_up}."
    return f"{over}. The search found no policies that keep it to {wanted}."


def _notes(problem: CalendarProblem, periods: tuple[PeriodResult, ...]) -> Iterator[str]:
    if any(each.one_more is None for each in periods):
        yield "There was no time to try one more failure in every period."
    if problem.max_waypoints > 1 and not problem.plan.export_settings.path_monitoring:
        yield (
            "Routers check only a policy's first waypoint, so traffic is dropped if a later one "
            "fails. The loss with one more failure includes that."
        )
