"""`wayplan optimize`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

from planner.cli.options import AsJson, Fail, Files, PlanOutput, Seed, read_plan, write_plan
from planner.cli.output import following, print_json, print_table, say, warn
from planner.model import NotApplicableError
from planner.model.units import (
    count_of,
    format_delay,
    format_percent,
    format_rate,
    parse_metric_range,
    parse_ratio,
)
from planner.model.verdict import VERDICT_WORDS
from planner.te.options import METHODS, Options

if TYPE_CHECKING:
    from planner.te import Optimization
    from planner.te.candidate import Candidate
    from planner.te.comparison import Trial

_JSON_KEYS = (
    *("before", "after", "lower_bound", "seconds", "worst_before", "worst_after", "worst_bound"),
    *("gap", "remaining_gap", "metric_changes", "policy_changes", "mean_added_delay_ms"),
    *("most_added_delay_ms", "compile_seconds", "stopped", "notes", "verdict", "changes_beyond"),
    "likely",
)
_CURVE_KEYS = "changes", "metric_changes", "policy_changes", "peak"
_MOST_LISTED = 15


def _limit(help_text: str, metavar: str = "N") -> Any:
    return typer.Option(help=help_text, metavar=metavar, rich_help_panel="Limits")


def _goal(help_text: str, metavar: str, *names: str) -> Any:
    return typer.Option(*names, help=help_text, metavar=metavar, rich_help_panel="Goal")


def _print_curve(result: "Optimization") -> None:
    rows = [
        (
            "knee" * (each is result.knee),
            *(f"{count:,}" for count in (each.changes, each.metric_changes, each.policy_changes)),
            format_percent(each.peak, 1),
        )
        for each in result.curve
    ]
    print_table(("", "Changes", "Metrics", "Policies", "Peak"), rows)


def _print_changes(proposed: "Candidate") -> None:
    rows = [
        (
            each.kind.capitalize(),
            each.name,
            each.before,
            each.after,
            each.relief_text(proposed.plan),
        )
        for each in proposed.effects
    ]
    print_table(("Change", "Of", "Now", "Proposed", "Relieves"), rows, text_columns=5)


def _print_summary(result: "Optimization") -> None:
    def peaks(what: str, *figures: float) -> str:
        before, after, bound = (format_percent(each, 1) for each in figures)
        return f"{what} {before} → {after}; no routing can beat {bound}"

    proposed = result.proposed
    if result.curve:
        _print_curve(result)
    if 0 < proposed.changes <= _MOST_LISTED:
        _print_changes(proposed)
    say(peaks("Peak", result.before, result.after, result.lower_bound))
    if result.options.covers_several_cases:
        say(peaks("Worst case", result.worst_before, result.worst_after, result.worst_bound))
    if result.likely:
        low, high = (format_percent(each, 1) for each in result.likely)
        what = "worst case" if result.options.survive else "peak"
        say(f"The traffic is deduced, so the true {what} will likely be from {low} to {high}")
    if result.is_quick_to_sweep:
        before, after = result.present.worst_failure, proposed.worst_failure
        lost = (
            f"; at worst {format_rate(before.lost_mbps)} → {format_rate(after.lost_mbps)} is lost"
        )
        say(
            "Worst single failure "
            + " → ".join(format_percent(x.peak, 1) for x in (before, after))
            + lost * bool(before.lost_mbps or after.lost_mbps)
        )
    if result.remaining_gap is not None:
        gap = format_percent(result.remaining_gap, 2)
        say(f"Not proved optimal: the gap is {gap}" if result.remaining_gap else "Proved optimal")
    metrics = count_of(result.metric_changes, "metric change")
    policies = count_of(result.policy_changes, "policy", "policies")
    took = f"{'stopped after' if result.stopped else 'in'} {result.seconds:.1f} s"
    say(f"{result.title}: {metrics} and {policies}, {took}")
    if result.changes_beyond:
        say(f"Of these, {result.changes_beyond:,} lower the next busiest links, and not the peak")
    if result.most_added_delay_ms:
        mean, most = map(format_delay, (result.mean_added_delay_ms, result.most_added_delay_ms))
        say(f"Added delay: {mean} on average, {most} at most")
    say(f"Verdict: {VERDICT_WORDS[result.verdict].lower()}")


def _as_json(result: "Optimization") -> dict[str, Any]:
    found = {"method": result.options.method} | {key: getattr(result, key) for key in _JSON_KEYS}
    for side, each in (("_before", result.present), ("", result.proposed)):
        worst = each.worst_failure if result.is_quick_to_sweep else None
        found[f"worst_lost{side}_mbps"] = worst and worst.lost_by_link_or_router
        found[f"worst_failure{side or '_after'}"] = worst and worst.peak
    if result.curve:
        found["curve"] = [{key: getattr(x, key) for key in _CURVE_KEYS} for x in result.curve]
        found["knee"] = result.knee.changes
    return found


def _warn_of_failures(result: "Optimization") -> None:
    if not result.is_quick_to_sweep:
        warn("Single failures were not tried, which takes long here; `wayplan failures` does.")
    elif result.proposed.worst_failure.is_worse_than(result.present.worst_failure):
        warn("This makes the worst single failure worse; --keep-worst-failure would not.")


def _print_comparison(trials: "Sequence[Trial]") -> None:
    rows = [
        (
            result.title,
            format_percent(result.worst_after, 1),
            format_percent(result.gap, 1),
            f"{result.metric_changes:,}",
            f"{result.policy_changes:,}",
            format_delay(result.mean_added_delay_ms),
            f"{result.seconds:.1f} s",
        )
        for _, result, _ in trials
        if result
    ]
    print_table(("Method", "Peak", "Gap", "Metrics", "Policies", "Added delay", "Time"), rows)


def optimize(
    files: Files,
    method: Annotated[
        str, typer.Option(metavar="M", help=f"One of {', '.join(METHODS)}.")
    ] = Options.method,
    compare: Annotated[
        str | None,
        typer.Option(metavar="M,M...", help="Run these methods in turn, and keep the best."),
    ] = None,
    seconds: Annotated[
        float, typer.Option(metavar="S", help="The time for all the work after reading.")
    ] = Options.seconds,
    iterations: Annotated[
        int | None,
        typer.Option(metavar="N", help="Moves to try, in place of a time. A seed then repeats."),
    ] = None,
    seed: Seed = 0,
    target: Annotated[
        str | None, _goal("Reach this peak, such as 80%, with the fewest changes.", "RATIO")
    ] = None,
    survive: Annotated[
        str | None,
        _goal(
            "Lower the worst peak over single failures of links, nodes, srlgs, members, sites "
            "or scenarios.",
            "KIND,KIND...",
        ),
    ] = None,
    fail: Fail = None,
    curve: Annotated[
        bool, _goal("Also find the lowest peak for each number of changes.", "", "--curve")
    ] = False,
    matrices: Annotated[
        list[str] | None,
        _goal("The traffic matrix, if not the active one. Repeat for several.", "NAME", "--matrix"),
    ] = None,
    all_matrices: Annotated[
        bool, _goal("Serve every traffic matrix.", "", "--all-matrices")
    ] = False,
    fitting: Annotated[
        int | None, _goal("On deduced traffic, also serve this many matrices that fit.", "N")
    ] = None,
    max_waypoints: Annotated[
        int | None, _limit("Waypoints per segment list: 1, or 2 if paths are monitored.", "W")
    ] = None,
    split: Annotated[int, _limit("Let each demand be cut into this many equal flows.")] = 1,
    max_changes: Annotated[int | None, _limit("Metric directions and policies together.")] = None,
    keep_worst_failure: Annotated[
        bool, _limit("Never make the worst single failure worse.", "")
    ] = False,
    max_metric_changes: Annotated[int | None, _limit("Each direction of a link counts.")] = None,
    max_policies: Annotated[int | None, _limit("Demands to steer or re-steer.")] = None,
    metric_range: Annotated[str | None, _limit("What new metrics may be.", "LOW-HIGH")] = None,
    symmetric: Annotated[bool, _limit("Give a changed link one metric both ways.", "")] = False,
    max_delay_ms: Annotated[float | None, _limit("A delay limit for every demand.", "MS")] = None,
    max_stretch: Annotated[
        float | None, _limit("The same, as a multiple of its shortest possible delay.", "FACTOR")
    ] = None,
    output: PlanOutput = None,
    as_json: AsJson = False,
) -> None:
    """Find metrics and segment-routing waypoints that lower the peak utilisation."""
    from planner.te.comparison import best_result, compare_methods

    plan = read_plan(files, matrices[0] if matrices else None)
    with following("Optimising") as progress:
        trials = compare_methods(
            plan,
            [each.strip() for each in (compare or method).split(",")],
            progress=progress,
            seconds=seconds,
            iterations=iterations,
            seed=seed,
            target=None if target is None else parse_ratio(target),
            survive=survive,
            fail=fail or (),
            curve=curve,
            max_changes=max_changes,
            keep_worst_failure=keep_worst_failure,
            matrices=tuple(plan.demands.matrices if all_matrices else matrices or ()),
            fitting=fitting,
            max_waypoints=max_waypoints,
            split=split,
            max_metric_changes=max_metric_changes,
            max_policies=max_policies,
            metric_range=None if metric_range is None else parse_metric_range(metric_range),
            symmetric=symmetric,
            max_delay_ms=max_delay_ms,
            max_stretch=max_stretch,
        )
    if (result := best_result(trials)) is None:
        raise NotApplicableError(trials[0].reason)
    for each in trials:
        if each.reason:
            warn(f"Left out {each.method}: {each.reason}")
    if output is not None:
        write_plan(result.plan, output)
    for note in result.notes:
        warn(note)
    _warn_of_failures(result)
    if result.compile_seconds > 1:
        warn(f"Compiling took {result.compile_seconds:.0f} s more, which happens only once.")
    if as_json:
        compared = [_as_json(each.result) for each in trials if each.result]
        print_json(_as_json(result) | ({"compared": compared} if compare else {}))
    else:
        if compare:
            _print_comparison(trials)
        _print_summary(result)
    if result.missed_target:
        raise typer.Exit(1)
