"""Running a method on a plan, and measuring what it proposes."""

import math
import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from planner.model import Plan, Progress
from planner.model.units import count_of, format_percent, format_rate
from planner.routing import Simulation
from planner.te.budget import Budget, announcing_compilation, now
from planner.te.candidate import Candidate
from planner.te.few.frontier import Point
from planner.te.goal import Goal
from planner.te.methods import BY_NAME, check_fit
from planner.te.options import METHODS, OWN_METHODS, Options
from planner.te.problem import ROUNDING, Problem, Setting, least_seconds
from planner.te.result import Optimization, Step
from planner.te.strategy import Outcome
from planner.te.uncertain import alternatives_for

BOUND_SHARE = 0.25  # of the time, at most
BOUND_ROUTINGS = 4  # with less time than this many take, the bound from node cuts is as good
CASES_BOUNDED_FIRST = 4
REPORT_INTERVAL = 0.05  # seconds
CLOSED_GAP = 2e-4
POLICY_SECONDS, LIKELY_POLICIES = 7e-5, 5000  # for writing the answer into a plan


class _Reporter:
    """Keeps the history of the lowest peak, and passes it on a few times a second."""

    def __init__(self, goal: Goal, budget: Budget) -> None:
        self._goal, self._budget = goal, budget
        self._lock = threading.Lock()
        self._reported = -math.inf
        self.history = [Step(0.0, goal.start.worst, goal.bound)]

    def show(self, peak: float) -> None:
        budget = self._budget
        with self._lock:
            seconds, last = now() - budget.start, self.history[-1]
            step = Step(seconds, min(peak, last.peak), self._goal.bound)
            if step.peak < last.peak * (1 - ROUNDING):
                self.history.append(step)
            if seconds >= self._reported + REPORT_INTERVAL:
                self._reported = seconds
                fraction = None if budget.moves else min(seconds / (budget.end - budget.start), 1)
                peaks = format_percent(step.peak, 1), format_percent(step.bound, 1)
                budget.progress.report(
                    fraction, "Peak {}; none can be under {}".format(*peaks), step
                )


def optimize(plan: Plan, *, progress: Progress | None = None, **options: Any) -> Optimization:
    """Propose metrics and segment-routing waypoints that lower the peak utilisation.

    The keyword arguments are the fields of `Options`, such as `method`, `seconds` and
    `max_policies`. `seconds` covers everything but compiling and loading the kernels. Service
    chains, locked demands and the metrics of locked links stay as they are.

    The methods `joint`, `metrics` and `waypoints` are never worse than the plan, stop at the bound,
    and give their best so far when stopped. The others follow Parham (2022), chapter 2, and raise
    `NotApplicableError` for a plan or a limit that they do not fit.
    """
    began, start = time.perf_counter(), now()
    chosen, progress = Options(**options), progress or Progress()
    check_fit(plan, chosen)
    end = start + chosen.seconds if chosen.iterations is None else math.inf
    budget = Budget(progress, start, end, chosen.iterations)
    with announcing_compilation(progress):
        others = alternatives_for(plan, chosen, budget)
        goal = Goal(Problem(plan, replace(chosen, fitting=len(others.held)), others))
        progress.report(None, "Finding the best possible peak")
        cases = [goal.normal, *goal.start.cases[:CASES_BOUNDED_FIRST]]
        worthwhile = (
            budget.seconds_left * BOUND_SHARE > BOUND_ROUTINGS * goal.problem.routing_seconds
        )
        bounding = budget.portion(BOUND_SHARE * worthwhile)
        goal.add_bounds(cases, bounding)
        goal.add_bounds(goal.bottleneck_failures()[: 2 * CASES_BOUNDED_FIRST], bounding)
        reporter = _Reporter(goal, budget)
        reporter.show(math.inf)
        outcome = Outcome(goal.problem.start)
        has_time = not goal.problem.is_huge or budget.seconds_left > goal.problem.routing_seconds
        if goal.start.worst > 0 and has_time:
            measuring = 2 * goal.problem.routing_seconds + goal.review_seconds
            solve, _, steers, _ = BY_NAME[chosen.method]
            policies = max(min(len(plan.demands) / 10, LIKELY_POLICIES), len(plan.demands) / 50)
            measuring += steers * POLICY_SECONDS * policies
            outcome = solve(goal, budget.ending_earlier(measuring), reporter.show)
        if chosen.method not in OWN_METHODS:
            outcome = outcome._replace(setting=goal.without_black_holes(outcome.setting))
        return _measured(goal, outcome, budget, began, reporter.history)


def _measured(
    goal: Goal, outcome: Outcome, budget: Budget, began: float, history: list[Step]
) -> Optimization:
    """Every figure comes from routing the proposed plan afresh, none from a search's own books."""
    problem, options = goal.problem, goal.problem.options
    title = _title(options.method)
    present = Candidate(problem, Point.of(problem, problem.start, goal.start.worst), title)
    proposed = Candidate(problem, Point.of(problem, outcome.setting, math.nan), title)
    plan, after = proposed.plan, proposed.simulation
    is_single = not options.survive and len(problem.matrices) == 1
    worst = after.max_utilization if is_single else goal.review(outcome.setting).worst
    proposed.peak = worst
    curve = [
        proposed if each.changes == proposed.changes else Candidate(problem, each, title)
        for each in outcome.curve
        if each.changes
    ]
    forced = max(goal.unsplit.values())
    is_forced = forced.peak > max(each.lower_bound for each in goal.bounds.values()) * (
        1 + CLOSED_GAP
    )
    gap = None if outcome.proved is None else 1 - outcome.proved / worst
    metric_changes, policy_changes = problem.changes(outcome.setting)
    is_untouched = problem.is_huge and not proposed.changes  # which saves two passes over it all
    added_delays = (
        np.zeros(len(plan.demands)) if is_untouched else after.routes.delays - problem.routes.delays
    )
    seconds, charged = time.perf_counter() - began, now() - budget.start
    return Optimization(
        options=replace(options, max_waypoints=problem.max_waypoints),
        proposal=proposed.proposal,
        before=goal.start.normal,
        after=after.max_utilization,
        lower_bound=goal.bound_in(goal.normal),
        worst_before=goal.start.worst,
        worst_after=worst,
        worst_bound=goal.bound,
        bound=max(goal.bounds.values(), key=lambda each: each.lower_bound),
        metric_changes=metric_changes,
        policy_changes=policy_changes,
        remaining_gap=gap if gap is None or gap > CLOSED_GAP else 0.0,
        utilization_before=(present.simulation if proposed.changes else after).utilization,
        utilization=after.utilization,
        added_delays=added_delays,
        seconds=seconds,
        compile_seconds=max(seconds - charged, 0.0),
        stopped=budget.progress.stopped,
        history=(*history, Step(charged, worst, goal.bound)),
        notes=(*_notes(goal, after, worst), *_black_hole_note(goal, plan, outcome.setting)),
        present=present,
        proposed=proposed,
        curve=(present, *curve) if options.curve else (),
        changes_beyond=outcome.beyond,
        forcing_demand=str(plan.demands.names[forced.demand]) if is_forced else None,
    )


def _title(method: str) -> str:
    words = METHODS[method]
    return f"Optimise {words.lower()}" if method in OWN_METHODS else f"Optimise ({words})"


def _black_hole_note(goal: Goal, plan: Plan, setting: Setting) -> Iterator[str]:
    if goal.problem.is_cautious or plan.export_settings.path_monitoring:
        return
    demands, mbps, cause = goal.black_holes(plan, setting)
    if len(demands):
        yield (
            f"{count_of(len(demands), 'new policy', 'new policies')} would drop traffic after a "
            f"single failure: {format_rate(mbps)} at worst, if {cause} fails. Routers check only "
            "a policy's first waypoint. Turn on path monitoring, or leave the number of "
            "waypoints at its default."
        )


def _notes(goal: Goal, after: Simulation, worst: float) -> Iterator[str]:
    problem, target = goal.problem, goal.problem.options.target
    if worst > goal.start.worst * (1 + ROUNDING):
        yield "This is worse than the plan as it is."
    if target is not None and worst > target * (1 + ROUNDING):
        why = "No routing can reach" if target < goal.bound else "The search did not reach"
        yield f"{why} the target of {format_percent(target, 1)}."
    options, least = problem.options, least_seconds(problem.plan)
    if options.iterations is None and options.seconds < least:
        yield f"A network of this size is best given {least} s or more."
    is_open = any(not x.converged and x.upper_bound > goal.bound for x in goal.bounds.values())
    if is_open and worst > goal.bound * (1 + CLOSED_GAP):
        yield "The bound was cut short, so the best possible peak may be higher."
    if lost := len(after.lost_demands):
        yield f"{count_of(lost, 'demand has', 'demands have')} no route, before and after."
    if options.method == "joint" and problem.is_huge:
        yield "On a network of this size, 'joint' changes either metrics or waypoints, never both."
    if np.isinf(problem.wanted_delays).all():
        return
    late = after.routes.delays > problem.wanted_delays
    were_late = problem.routes.delays > problem.wanted_delays
    if count := int(np.count_nonzero(late & were_late)):
        yield f"{count_of(count, 'demand was', 'demands were')} over the delay limit already."
    if count := int(np.count_nonzero(late & ~were_late)):
        yield f"It takes {count_of(count, 'demand')} over the delay limit; 'joint' would not."
    if count := int(np.count_nonzero(were_late & (after.routes.delays > problem.delay_limits))):
        slower = count_of(count, "demand that is", "demands that are")
        yield f"It adds delay to {slower} over the limit already; 'joint' would not."
