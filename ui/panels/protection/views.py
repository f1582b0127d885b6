"""Results as figures, table columns and map colours."""

from collections.abc import Iterator, Sequence

import numpy as np

from planner.fast_reroute import Coverage, Proof, ProtectionStudy, Repair
from planner.fast_reroute.repairs import NO_OTHER_PATH, REPAIR_HEADERS, format_share
from planner.model import Plan
from planner.model.labels import label_depth, segments_label
from planner.model.protection import BackupPath
from planner.model.units import count_of
from planner.routing import network_of
from ui.map.colouring import UNCOLOURED, Band, Colouring
from ui.map.overlays import Overlay
from ui.panels.kit import Column, MapDisplay
from ui.widgets import Figure

_BANDS = (
    Band("all protected", "low"),
    Band("some protected", "busy"),
    Band("none protected", "hot"),
    Band("no other path", "over", alarm=True),
)
_STRETCH = "How many times longer a rerouted packet's path is than before the failure, by metric."
_LABELS = "The deepest stack on any link, the destination's label included."


def _grouped(count: float) -> str:
    return f"{count:,.0f}"


def _short(count: int) -> str:
    """Text such as `9,450` or `96.0M`."""
    if count >= 1e15:
        return f"{count:.1e}"
    for size, unit in ((1e12, "T"), (1e9, "B"), (1e6, "M")):
        if count >= size:
            return f"{count / size:.1f}{unit}"
    return _grouped(count)


def verdict_reason(study: ProtectionStudy) -> str:
    coverage = study.coverage
    parts = [f"{study.proof.headline}."]
    if coverage.ratio < 1:
        parts.insert(0, f"{coverage.headline}.")
    else:
        parts.insert(0, f"{study.title} has a repair for every route.")
    if coverage.too_deep:
        parts.append(f"Routers cannot push the labels of {count_of(coverage.too_deep, 'repair')}.")
    elif coverage.caveat:
        parts.append(coverage.caveat)
    elif study.verdict != "safe" and not (coverage.ratio < 1 or study.proof.counter_examples):
        harm = "overloads a link" if study.verdict == "overloaded" else "loses traffic"
        parts.append(f"Even so, some link's failure {harm}. The Failures panel shows which.")
    return " ".join(parts)


def warnings(study: ProtectionStudy) -> Iterator[str]:
    if count := study.proof.disconnected:
        yield f"In {count_of(count, 'case')} no path is left, so no scheme can help."
    if count := study.coverage.fallbacks:
        yield f"For {count_of(count, 'repair')} there is no way round all that you asked to avoid."


def coverage_figures(study: ProtectionStudy) -> list[Figure]:
    coverage, proof = study.coverage, study.proof
    return [
        Figure("protected", coverage.percent, "bad" * (coverage.ratio < 1), coverage.headline),
        Figure(
            "most labels", str(proof.max_stack_depth), "bad" if coverage.too_deep else "", _LABELS
        ),
        Figure(
            "detour",
            f"{proof.mean_stretch:.2f}×",
            tip=f"{_STRETCH} This is the mean; the most is {proof.max_stretch:.2f}.",
        ),
    ]


def outcome_figures(proof: Proof) -> list[Figure]:
    outcomes = (
        ("delivered", proof.delivered, "", "the packet arrives, on any equal-cost path"),
        ("no path left", proof.disconnected, "warning", "the two routers are cut off"),
        ("looped", proof.looped, "bad", "a packet can loop although a path is left"),
        ("dropped", proof.dropped, "bad", "a packet can be dropped although a path is left"),
    )
    return [
        Figure(caption, _short(count), tone if count else "", f"In {count:,} cases, {meaning}.")
        for caption, count, tone, meaning in outcomes
    ]


def coverage_display(coverage: Coverage, overlays: Sequence[Overlay] = ()) -> MapDisplay:
    network = network_of(coverage.plan)
    links = {network.arc_index(link.arc): link for link in coverage.links}
    band = np.full(network.arc_count, UNCOLOURED)
    for arc, link in links.items():
        if link.protected:
            band[arc] = link.protected < link.routes
        else:
            band[arc] = 3 if link.reason == NO_OTHER_PATH else 2

    def text(arc: int) -> str:
        return f"{links[arc].protected}/{links[arc].routes}" if arc in links else ""

    def note(arc: int) -> str:
        if (link := links.get(arc)) is None:
            return "On no shortest path"
        counted = f"{link.protected:,} of {link.routes:,} routes have a repair"
        return f"{counted}: {link.reason}" if link.reason else counted

    return MapDisplay(
        state="repair coverage",
        colouring=Colouring("Routes", _BANDS, band, text),
        overlays=overlays,
        arc_note=note,
    )


def loss_columns(plan: Plan, proof: Proof) -> list[Column]:
    examples = proof.counter_examples
    return [
        Column("From", [plan.node(each.source).name for each in examples]),
        Column("To", [plan.node(each.target).name for each in examples]),
        Column("Outcome", [each.outcome for each in examples], tone=lambda _: "bad"),
        Column("With these down", [plan.failure_label(each.failure, 50) for each in examples]),
    ]


def gap_columns(coverage: Coverage) -> list[Column]:
    plan, gaps = coverage.plan, coverage.gaps
    return [
        Column("Link", [plan.link(gap.arc.link).name for gap in gaps]),
        Column("Direction", [plan.arc_label(gap.arc) for gap in gaps]),
        Column("Routes", [gap.routes for gap in gaps], _grouped),
        Column("With no repair", [gap.routes - gap.protected for gap in gaps], _grouped),
        Column("Reason", [gap.reason for gap in gaps]),
    ]


def repair_columns(repairs: Sequence[Repair]) -> list[Column]:
    rows = [repair.cells() for repair in repairs]
    deep = {repair.note for repair in repairs if repair.too_deep}
    return [
        Column(
            title,
            [row[place] for row in rows],
            tone=(lambda note: "bad" if note in deep else "warning") if title == "Note" else None,
        )
        for place, title in enumerate(REPAIR_HEADERS)
    ]


def path_columns(plan: Plan, paths: Sequence[BackupPath]) -> list[Column]:
    def labels(path: BackupPath) -> int:
        ends = plan.link(path.protects.link).ends(path.protects.direction)
        return label_depth(plan, *ends, path.segments)

    return [
        Column("Link", [plan.link(path.protects.link).name for path in paths]),
        Column("Direction", [plan.arc_label(path.protects) for path in paths]),
        Column("Hops", [len(path.arcs) for path in paths]),
        Column("Labels", [labels(path) for path in paths]),
        Column("Segments", [segments_label(plan, path.segments) or "IGP" for path in paths]),
    ]


def comparison_columns(studies: Sequence[ProtectionStudy]) -> list[Column]:
    proofs = [study.proof for study in studies]

    def lost(title: str, counts: list[int]) -> Column:
        values = np.array(counts, float)
        return Column(title, values, _grouped, tone=lambda count: "bad" if count else "")

    return [
        Column("Scheme", [study.title for study in studies]),
        Column(
            "Protected",
            [study.coverage.ratio for study in studies],
            format_share,
            tone=lambda ratio: "bad" if ratio < 1 else "",
        ),
        lost("Looped", [proof.looped for proof in proofs]),
        lost("Dropped", [proof.dropped for proof in proofs]),
        Column("Labels", [proof.max_stack_depth for proof in proofs], tip=_LABELS),
        Column("Detour", [proof.mean_stretch for proof in proofs], "{:.2f}".format, tip=_STRETCH),
        Column("Proof", [proof.basis for proof in proofs]),
    ]
