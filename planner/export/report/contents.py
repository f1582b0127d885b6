"""What a report says, whatever its format."""

import datetime
from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from planner import fast_reroute, te
from planner.export.report import changes, opening
from planner.export.report.parts import (
    Heading,
    MapSubject,
    Report,
    Section,
    count,
    loss,
    rate,
    ratio,
)
from planner.export.rollout import plan_rollout
from planner.failures import sweep_failures
from planner.failures.result import Sweep
from planner.failures.tally import exceeds
from planner.model import NotApplicableError, Plan, Progress, WayplanError
from planner.model.edits.designs import Fitted, fitted
from planner.model.edits.options import pinned_option
from planner.model.units import count_of, format_rate
from planner.options.comparison import Side, comparison_of, side_of
from planner.options.costs import purchase_assumptions
from planner.options.figures import FAILURES, Measured, Measurer, figures_of, with_failures
from planner.routing import Simulation, simulate

BOUND_SECONDS = 30
Result = TypeVar("Result")


def _busiest_links(state: Simulation, sweep: Sweep) -> Section:
    plan, network = state.plan, state.routes.network
    rows = []
    for index in np.argsort(-state.utilization, kind="stable"):
        if network.present[index]:
            arc = network.arc_at(index)
            names = plan.link(arc.link).name, plan.arc_label(arc)
            loads = state.load[index], network.capacity[index], state.utilization[index]
            rows.append((*names, *loads, sweep.worst[index], sweep.cause(arc).name or "—"))
    headings = [Heading("Link"), Heading("Direction"), rate("Load"), rate("Capacity")]
    headings += [ratio("Utilisation"), ratio("Worst case"), Heading("When this fails")]
    lead = "With nothing failed, and in the failure that loads each most."
    return Section("Busiest links", lead, headings, rows)


def _worst_failures(sweep: Sweep) -> Section:
    rows = [
        (
            opening.failure_name(sweep.plan, case.name, case.failure),
            sweep.plan.arc_label(case.busiest) if case.busiest else "—",
            case.max_utilization,
            case.over_limit,
            case.lost_mbps,
        )
        for case in sweep.ranked
    ]
    headings = [Heading("Failure"), Heading("Busiest link"), ratio("Peak")]
    headings += [count("Overloads"), loss("Lost")]
    lead = (
        f"Traffic is lost in {sweep.losing:,} of {count_of(sweep.scenarios, 'failure')}, and a "
        f"link is overloaded in {sweep.over_limit:,}. Those that lose most come first."
    )
    return Section("Worst failures", lead, headings, rows, 15)


def _protection(coverage: fast_reroute.Coverage) -> Section:
    plan = coverage.plan
    rows = [
        (plan.link(x.arc.link).name, plan.arc_label(x.arc), x.routes - x.protected, x.reason)
        for x in coverage.gaps
    ]
    lead = f"{coverage.headline.rstrip('.')}."
    if plan.protection is None:
        lead = f"The plan has no fast reroute scheme of its own, so this is a trial. {lead}"
    if coverage.protected:
        lead += f" The deepest repair has {count_of(coverage.deepest, 'label')}."
    if coverage.too_deep:
        lead += f" {coverage.too_deep:,} have more than their router can push."
    if coverage.caveat:
        lead += f" {coverage.caveat}"
    headings = [Heading("Link"), Heading("Direction"), count("Unprotected routes"), Heading("Why")]
    return Section("Protection", lead, headings, rows)


def _subtitle(state: Simulation) -> str:
    plan = state.plan
    counts = {
        "router": sum(not node.is_lan for node in plan.nodes),
        "link": len(plan.links),
        "demand": len(plan.demands),
    }
    traffic = f"{format_rate(plan.demands.rates().sum())} of traffic"
    return " · ".join([*(count_of(count, noun) for noun, count in counts.items()), traffic])


def _maps(now: Side, before: Side | None, sweep: Sweep) -> Iterator[MapSubject]:
    plan, lead = now.plan, "Each half of a link shows the traffic that leaves the node at its end."
    if before is None:
        yield MapSubject("Utilisation with nothing failed", lead, plan, now.measured.utilization)
    else:
        names = {change.name for change in now.changes if change.kind == "link"}
        for title, side in (("Before the changes", before), ("After the changes", now)):
            changed = frozenset(link.id for link in side.plan.links if link.name in names)
            text = f"Utilisation with nothing failed. {lead * (side is before)}".strip()
            yield MapSubject(title, text, side.plan, side.measured.utilization, changed)
    if now.figures.traffic_mbps and plan.links:
        cuts = [x.failure for x in sweep.singles if exceeds(x.lost_mbps, sweep.start.lost_mbps)]
        alone = [each for each in cuts if len(each.links) + len(each.nodes) == 1]
        yield MapSubject(
            "Worst case" + " after the changes" * (before is not None),
            "The highest utilisation that each link reaches in any one failure.",
            plan,
            sweep.worst,
            cutting_links=frozenset().union(*(each.links for each in alone)),
            cutting_nodes=frozenset().union(*(each.nodes for each in alone)),
        )


def _unless_refused(work: Callable[[], Result], what: str, notes: list[str]) -> Result | None:
    """A method that does not fit this network is left out, and the report says why."""
    try:
        return work()
    except NotApplicableError as error:
        notes.append(f"{what} is left out: {str(error).rstrip('.')}.")
        return None


def _go_on(progress: Progress) -> None:
    if progress.stopped:
        raise WayplanError("stopped before the report was complete, so nothing was written")


def build_report(plan: Plan, since: Plan | None, progress: Progress, title: str) -> Report:
    """The changes are those from `since`, or else the baseline, or else the pinned option."""
    pinned, earlier = pinned_option(plan), since or plan.baseline
    earlier = earlier or (pinned.design if pinned else None)
    reference = fitted(earlier, plan) if earlier else Fitted(plan)
    state, sweep = simulate(plan), sweep_failures(plan, of=FAILURES, progress=progress)
    _go_on(progress)
    measurer, unfailed = Measurer(), Measured(figures_of(state), state.utilization)
    measured = measurer.keep(plan, with_failures(unfailed, sweep))
    now, before = side_of("After", Fitted(plan), reference, measured), None
    assumed, notes, sections = list(opening.assumptions(plan)), list[str](), list[Section]()
    costs = purchase_assumptions(plan.upgrade_settings, list(now.purchases))
    if plan.options:
        compared = comparison_of(plan, measurer.measure, progress)
        sections.append(changes.options(compared))
        costs += compared.assumed
    if earlier and (found := changes.network_changes(earlier, now)):
        is_option = pinned is not None and earlier is pinned.design
        name = pinned.name if pinned and is_option else "Before"
        before = side_of(name, reference, reference, measurer.measure(reference.plan, progress))
        _go_on(progress)
        sections += changes.proposed(earlier, before, now, found)
        traffic = changes.traffic_note(plan if is_option else earlier, plan)
        assumed.append(
            f"{f'Before is the option “{name}”. ' * is_option}{traffic} {before.caveat}".strip()
        )
        start = reference.plan if is_option else earlier
        order = _unless_refused(
            lambda: plan_rollout(start, plan, progress=progress), "The rollout", notes
        )
        sections += [changes.rollout(order)] if order and order.steps else []
    elif earlier:
        notes.append("The network and its policies are those of the earlier plan.")
    if costs:
        assumed.append(f"For what is bought, {', and '.join(dict.fromkeys(costs))}.")
    bound = _unless_refused(
        lambda: te.bound(plan, seconds=BOUND_SECONDS, progress=progress), "The best possible", notes
    )
    coverage = _unless_refused(
        lambda: fast_reroute.coverage(plan, progress=progress), "Protection", notes
    )
    _go_on(progress)
    sections += [_worst_failures(sweep), _busiest_links(state, sweep)]
    sections += [_protection(coverage)] if coverage else []
    today = datetime.date.today()
    return Report(
        title=title,
        date=f"{today.day} {today:%B %Y}",
        subtitle=_subtitle(state),
        state=state,
        findings=list(opening.findings(now.figures, before.figures if before else None, sweep)),
        assumptions=assumed,
        figures=list(opening.headline_figures(now.figures, bound, coverage)),
        summary=[*opening.summary(now.figures, bound), *notes],
        maps=list(_maps(now, before, sweep)),
        sections=sections,
    )
