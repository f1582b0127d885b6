"""An optimisation in figures and words."""

from planner.model.units import count_of, format_delay, format_percent, format_rate
from planner.model.verdict import verdict_of
from planner.te import Optimization
from planner.te.candidate import Candidate, Effect
from ui.panels.kit import Column
from ui.widgets import Figure
from ui.widgets.verdict import VERDICT_TONES, overload_limit

_MOST_NAMED = 3
_AT_BOUND = 5e-4
_NUMBERS = ("", "", "two", "three", "four", "five")
_PENDING = "…"


def heading(result: Optimization, chosen: Candidate) -> str:
    """Such as `The three changes that help most: 2 metrics and 1 policy`."""
    if not chosen.changes:
        return "No changes"
    counts = (
        (chosen.metric_changes, "metric", "metrics"),
        (chosen.policy_changes, "policy", "policies"),
    )
    kinds = " and ".join(count_of(*each) for each in counts if each[0])
    if chosen not in result.curve or chosen.changes >= len(_NUMBERS):
        return f"{count_of(chosen.changes, 'change')}: {kinds}"
    if chosen.changes == 1:
        return f"The one change that helps most: {kinds}"
    return f"The {_NUMBERS[chosen.changes]} changes that help most: {kinds}"


def _from_to(before: float, after: float) -> str:
    return f"{format_percent(before).removesuffix('%')} → {format_percent(after)}"


def _worst_failure(result: Optimization, chosen: Candidate, is_known: bool) -> Figure:
    caption = "worst single failure"
    tip = "The highest peak if any one link, risk group, bundle member or router fails."
    if not result.is_quick_to_sweep:
        return Figure(caption, "not tried", tip="That takes long here. The Failures panel does it.")
    if not is_known:
        return Figure(caption, _PENDING, tip=tip)
    before, after = result.present.worst_failure, chosen.worst_failure
    tip += f" The worst is {after.cause}." * bool(after.cause)
    if before.lost_mbps or after.lost_mbps:
        caption = f"worst failure, which loses {format_rate(after.lost_mbps)}"
        tip += f" As it is, {format_rate(before.lost_mbps)} is lost at worst."
    is_safe = verdict_of(after.lost_mbps, after.peak, overload_limit()) == "safe"
    tone = "bad" if after.is_worse_than(before) else "good" if is_safe else ""
    return Figure(caption, _from_to(before.peak, after.peak), tone, tip)


def _likely(result: Optimization, chosen: Candidate) -> list[Figure]:
    """The range over other matrices that fit the counters, if the traffic is deduced."""
    tip = "The traffic is deduced. This is the peak over other matrices that fit the counters."
    ranges = {"likely now": result.present.likely, "likely after": chosen.likely}
    return [
        Figure(caption, "–".join(dict.fromkeys(map(format_percent, each))), tip=tip)
        for caption, each in ranges.items()
        if each
    ]


def figures(result: Optimization, chosen: Candidate, *, is_known: bool) -> list[Figure]:
    """Until the slow figures are known, they show as pending."""
    delay = tone = ""
    if is_known:
        before, after = (round(each.mean_delay_ms, 1) for each in (result.present, chosen))
        delay = f"{before:g} → {format_delay(after)}"
        tone = VERDICT_TONES[verdict_of(chosen.lost_mbps, chosen.highest_peak, overload_limit())]
    is_exact = result.bound.converged or result.worst_bound >= result.bound.upper_bound
    return [
        Figure(
            "worst peak" if result.options.covers_several_cases else "peak",
            _from_to(result.worst_before, chosen.peak),
            tone,
            f"{format_percent(result.worst_before, 1)} → {format_percent(chosen.peak, 1)}",
        ),
        Figure(
            "best possible" if is_exact else "best possible, at least",
            format_percent(result.worst_bound),
            tip="No routing that these options allow can get below this.",
        ),
        _worst_failure(result, chosen, is_known),
        Figure("mean delay", delay or _PENDING, tip="Of all traffic, on its slowest paths."),
        *(_likely(result, chosen) if is_known else ()),
    ]


def _quality(result: Optimization) -> str:
    changed = result.metric_changes or result.policy_changes
    if result.gap < _AT_BOUND:
        return "No routing has a lower peak." if changed else "No routing can beat the present one."
    if result.remaining_gap == 0:
        return "Proved optimal for what this method may change."
    if result.remaining_gap is not None:
        return f"Not proved optimal: the gap is {format_percent(result.remaining_gap, 1)}."
    if result.options.target and not result.missed_target:
        return f"Reaches {format_percent(result.options.target)}."
    if changed:
        return ""
    guarded = " that keeps the worst failure as it is" * result.options.keep_worst_failure
    return f"Nothing better was found{guarded}."


def remarks(result: Optimization, chosen: Candidate, *, is_known: bool) -> tuple[str, str]:
    """How good the answer is and what to mind, and the tone to say it in."""
    sentences, warnings = ["Stopped early." * result.stopped], list(result.notes)
    if chosen is result.proposed:
        sentences.append(_quality(result))
        if count := result.changes_beyond:
            sentences.append(
                f"The next busiest links are lowered too, by {count_of(count, 'change')}."
            )
    if is_known and chosen.changes and result.options.covers_several_cases:
        peaks = map(format_percent, (result.before, chosen.simulation.max_utilization))
        sentences.append("The normal peak goes from {} to {}.".format(*peaks))
    if (
        is_known
        and result.is_quick_to_sweep
        and chosen.worst_failure.is_worse_than(result.present.worst_failure)
    ):
        warnings.append("This makes the worst single failure worse.")
    return " ".join(filter(None, sentences + warnings)), "warning" if warnings else ""


def situation(result: Optimization) -> str:
    """The end of a verdict's headline: the cases that it covers."""
    plan = result.proposal.base
    down = plan.failure_label(result.options.failure_in(plan))
    parts = (
        f"with {down} down" * bool(down),
        "in the cases asked for" * result.options.covers_several_cases,
    )
    return ", ".join(filter(None, parts)) or "with nothing down"


def bottleneck(result: Optimization) -> str:
    """What sets the bound, and the case in which it does."""
    bound = result.bound
    if result.forcing_demand is not None:
        return f"The demand {result.forcing_demand} alone sets the best possible peak."
    if not (bound.bottleneck and bound.converged):
        return ""
    plan, arcs = bound.plan, bound.bottleneck
    names = ", ".join(map(plan.arc_label, arcs[:_MOST_NAMED]))
    more = f" and {len(arcs) - _MOST_NAMED:,} more" * (len(arcs) > _MOST_NAMED)
    down = f", with {plan.failure_label(bound.failure)} down" * bool(bound.failure)
    is_named = bound.matrix in result.plan.demands.matrices
    traffic = f", under {bound.matrix if is_named else 'other traffic that fits the counters'}"
    traffic *= bound.matrix != plan.demands.active_matrix
    return f"Bottleneck that no routing can fix (haloed): {names}{more}{down}{traffic}."


def change_columns(chosen: Candidate, effects: tuple[Effect, ...]) -> list[Column]:
    """One row for each change that is counted."""
    return [
        Column("Change", [each.kind.capitalize() for each in effects]),
        Column("Of", [each.name for each in effects]),
        Column("Now", [each.before for each in effects]),
        Column("Proposed", [each.after for each in effects]),
        Column(
            "Peak without it",
            [each.peak_without for each in effects],
            format_percent,
            tip="With all the other changes, and the active traffic matrix.",
        ),
        Column(
            "Relieves",
            [each.relief_text(chosen.plan) for each in effects],
            tip="The busiest links that it takes traffic off: without this change, and with it.",
        ),
    ]
