"""The parts of a report that set designs side by side, worded for a review board."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planner.export.report import parts
from planner.export.report.parts import Heading, Section
from planner.export.rollout import Rollout
from planner.model import DemandTable, Plan
from planner.model.changes import Change, changes, summarize
from planner.model.units import count_of, format_delay, format_rate
from planner.model.verdict import VERDICT_WORDS
from planner.options.comparison import OptionComparison, Side, shifts
from planner.options.effect import better_and_worse
from planner.options.figures import figure_rows

_MOST_CHANGES = 200
_LEAST_PLOTTED = 0.005  # a flat line says nothing
_LEFT_OUT = ("Traffic", "Cost")  # the one is the same on both sides, and the other has a sentence


def network_changes(earlier: Plan, now: Side) -> list[Change]:
    """Every change to the network and its policies. Traffic is no change that anyone approves."""
    bare = (replace(plan, demands=DemandTable()) for plan in (earlier, now.plan))
    return [*changes(*bare), *(change for change in now.changes if change.kind == "demand")]


def traffic_note(earlier: Plan, plan: Plan) -> str:
    old, new = earlier.demands, plan.demands
    was = old.rates(new.active_matrix if new.active_matrix in old.matrices else None)
    same = "Before and after carry the same traffic"
    if np.array_equal(was, new.rates()):
        return f"{same}."
    had = f"{format_rate(was.sum())} in {count_of(len(old), 'demand')}" if was.any() else "none"
    return f"{same}, that of this plan. The earlier plan had {had}."


def _link_text(plan: Plan, name: str) -> str:
    link = plan.link(name)
    capacity = " / ".join(
        dict.fromkeys(format_rate(link.capacity[x] or 0) for x in link.directions)
    )
    metric = " / ".join(dict.fromkeys(str(link.metric[side]) for side in link.directions))
    return f"{plan.node(link.a).name} to {plan.node(link.b).name}, {capacity}, metric {metric}"


def _policies(plan: Plan) -> dict[str, str]:
    """The ends of each steered demand, by name."""
    steered = (plan.demands[row] for row in plan.demands.rows(plan.demands.steering))
    return {x.name: f"{plan.node(x.source).name}→{plan.target(x.target).name}" for x in steered}


def _policy_row(change: Change, ends: str) -> tuple[str, ...]:
    what, texts = change.what, (change.before, change.after)
    if what == "route":
        what = "added" if texts[0] == "IGP" else "removed" if texts[1] == "IGP" else "rerouted"
    routes = ("shortest path" if text == "IGP" else text for text in texts)
    return (
        "Policy",
        change.name if ends in change.name else f"{ends} ({change.name})",
        what,
        *routes,
    )


def _rows(
    found: list[Change], earlier: Plan, before: Plan, after: Plan
) -> Iterator[tuple[str, ...]]:
    ends = _policies(before) | _policies(after)
    for change in found:
        kind, name, what, was, now = change
        if kind == "demand":
            yield _policy_row(change, ends.get(name, ""))
            continue
        if (kind, what) == ("link", "added"):
            now = _link_text(after, name)
        elif (kind, what) == ("link", "removed"):
            was = _link_text(earlier, name)
        yield kind.capitalize(), name, what, was or "—", now or "—"


def proposed(earlier: Plan, before: Side, now: Side, found: list[Change]) -> Iterator[Section]:
    prices = now.plan.upgrade_settings
    lead = f"{summarize(found)}."
    if now.purchases:
        links = count_of(len(now.purchases), "link")
        unit = "" if prices.currency else " in the units of the price list"
        lead += f" What must be bought for {links} costs {prices.money(now.figures.cost)}{unit}."
    rows = [x for x in figure_rows((before.figures, now.figures), prices) if x[0] not in _LEFT_OUT]
    rows = [row for row in rows if set(row[1:]) != {"—"}]
    headings = list(map(Heading, ("Figure", "Before", "After")))
    yield Section("Proposed changes", lead, headings, rows, len(rows))
    headings = list(map(Heading, ("What", "Name", "Change", "Before", "After")))
    listed = list(_rows(found, earlier, before.plan, now.plan))
    yield Section("List of changes", "", headings, listed, _MOST_CHANGES)
    moved = shifts(before.plan, before.measured.utilization, now.plan, now.measured.utilization)
    if moved:
        lead = f"With nothing failed: {better_and_worse(moved)}. The largest changes come first."
        cells = [(*x[:2], *(None if np.isnan(value) else value for value in x[2:])) for x in moved]
        headings = [Heading("Link"), Heading("Direction"), *map(parts.ratio, ("Before", "After"))]
        yield Section("Links that get better or worse", lead, headings, cells)


def options(comparison: OptionComparison) -> Section:
    prices = comparison.options[0].plan.upgrade_settings
    rows = [
        (
            side.name,
            VERDICT_WORDS[figures.verdict],
            figures.max_utilization,
            VERDICT_WORDS[figures.worst_verdict] if figures.worst_verdict else None,
            figures.worst_utilization,
            figures.worst_lost_mbps,
            figures.mean_delay_ms,
            figures.cost,
            summarize(side.changes),
        )
        for side in comparison.options
        for figures in [side.figures]
    ]
    headings = [Heading("Option"), parts.verdict("Nothing failed"), parts.ratio("Peak")]
    headings += [parts.verdict("In a failure"), parts.ratio("Worst peak"), parts.loss("Most lost")]
    headings += [
        Heading("Delay", format_delay, "ms"),
        Heading("Cost", prices.money, prices.currency),
    ]
    lead = [
        "Every option carries the traffic of this plan, and the delay is its mean by traffic. "
        f"Costs and changes are counted from “{comparison.reference}”.",
        *filter(None, (side.caveat for side in comparison.options)),
    ]
    return Section(
        "Design options", " ".join(lead), [*headings, Heading("Changes")], rows, len(rows)
    )


def rollout(order: Rollout) -> Section:
    rows = [
        (number, " and ".join(x.routers), summarize(x.changes), x.busiest, x.peak, x.lost_mbps)
        for number, x in enumerate(order.steps, 1)
    ]
    headings = [parts.count("Step"), Heading("Router"), Heading("Changes"), Heading("Busiest link")]
    headings += [parts.ratio("Peak after"), parts.loss("Lost")]
    lead = " ".join([f"{order.headline}.", *order.warnings[:1]])
    peaks = order.peaks if np.ptp(order.peaks) >= _LEAST_PLOTTED else ()
    return Section("Rollout", lead, headings, rows, _MOST_CHANGES // 4, peaks)
