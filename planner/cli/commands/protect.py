"""`wayplan protect`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from planner.cli.options import AsJson, Files, PlanOutput, Seed, check_output, read_plan, write_plan
from planner.cli.output import following, print_json, print_table, say
from planner.model import Arc, InputError, Plan
from planner.model.labels import label_depth, segments_label
from planner.model.units import count_of

if TYPE_CHECKING:
    from planner.fast_reroute import BackupDesign, CounterExample, ProtectionStudy

_LISTED = 8
_PROOF, _PATHS = "The proof", "Backup paths"

Scheme = Annotated[
    str | None,
    typer.Option(
        metavar="S",
        help="lfa, ti-lfa, ti-mfa, arborescences or backup-paths. By default the saved scheme, "
        "or ti-lfa.",
    ),
]
Guard = Annotated[
    str | None,
    typer.Option(metavar="G", help="What lfa and ti-lfa avoid: link, node, srlg or node+srlg."),
]
Flush = Annotated[
    bool | None,
    typer.Option(
        "--flush/--no-flush",
        help="Whether a repair replaces earlier ones. By default ti-mfa does and ti-lfa does not.",
    ),
]


def _arc_json(plan: Plan, arc: Arc) -> dict[str, str]:
    link = plan.link(arc.link)
    return {"link": link.name, "from": plan.node(link.ends(arc.direction)[0]).name}


def _failed_names(plan: Plan, example: "CounterExample") -> list[str]:
    failure = example.failure
    return sorted(
        [plan.link(each).name for each in failure.links]
        + [plan.node(each).name for each in failure.nodes]
        + [plan.risk_group(each).name for each in failure.risk_groups]
    )


def _backups_json(plan: Plan, backups: "BackupDesign") -> dict[str, Any]:
    by_link: dict[str, list[str]] = {}
    directions = []
    for path in backups.paths:
        link = plan.link(path.protects.link)
        links = [plan.link(arc.link).name for arc in path.arcs]
        by_link.setdefault(link.name, links)
        segments = [
            _arc_json(plan, each) if isinstance(each, Arc) else plan.node(each).name
            for each in path.segments
        ]
        labels = label_depth(plan, *link.ends(path.protects.direction), path.segments)
        directions.append(
            _arc_json(plan, path.protects)
            | {"links": links, "segments": segments, "labels": labels}
        )
    return {
        "method": backups.method,
        "resilience": backups.resilience,
        "max_resilience": backups.most_possible,
        "shortest_cycle": [plan.link(link).name for link in backups.weakest],
        "optimal": backups.optimal,
        "backup_paths": by_link,
        "backup_segments": directions,
    }


def _study_json(plan: Plan, study: "ProtectionStudy") -> dict[str, Any]:
    proof, coverage = study.proof, study.coverage
    counts = ("failures", "cases", "delivered", "looped", "dropped", "disconnected", "exhaustive")
    measures = ("stopped", "verified_resilience", "max_stack_depth", "mean_stretch", "max_stretch")
    return {
        "verdict": study.verdict,
        "scheme": study.protection.scheme,
        "title": study.title,
        **{key: getattr(proof, key) for key in counts + measures},
        "routes": coverage.routes,
        "protected_routes": coverage.protected,
        "too_deep": coverage.too_deep,
        "unprotected": [
            _arc_json(plan, gap.arc) | {"routes": gap.routes - gap.protected, "reason": gap.reason}
            for gap in coverage.gaps
        ],
        "counter_examples": [
            {
                "fail": _failed_names(plan, example),
                "from": plan.node(example.source).name,
                "to": plan.node(example.target).name,
                "outcome": example.outcome,
            }
            for example in proof.counter_examples
        ],
    } | (_backups_json(plan, study.backups) if study.backups else {})


def _print_some(headers: tuple[str, ...], rows: Sequence[Sequence[str]]) -> None:
    if rows:
        print_table(headers, rows[:_LISTED], text_columns=len(headers))
    if len(rows) > _LISTED:
        say(f"…and {len(rows) - _LISTED:,} more; --json lists them")


def _print_study(plan: Plan, study: "ProtectionStudy") -> None:
    proof, coverage = study.proof, study.coverage
    say(coverage.headline)
    if coverage.too_deep:
        say(f"Deeper than their router allows: {count_of(coverage.too_deep, 'repair')}")
    if coverage.fallbacks:
        say(f"Avoiding less than asked for: {count_of(coverage.fallbacks, 'repair')}")
    if coverage.caveat:
        say(coverage.caveat)
    if study.backups:
        say(study.backups.headline)
    say(proof.headline)
    say(
        f"{proof.basis}: {proof.delivered:,} delivered, {proof.looped:,} looped, "
        f"{proof.dropped:,} dropped, {proof.disconnected:,} disconnected"
    )
    say(
        f"Stacks of up to {count_of(proof.max_stack_depth, 'label')}; stretch "
        f"{proof.mean_stretch:.2f} on average, {proof.max_stretch:.2f} at most"
    )
    examples = [
        (
            ", ".join(_failed_names(plan, example)),
            f"{plan.node(example.source).name}→{plan.node(example.target).name}",
            example.outcome,
        )
        for example in proof.counter_examples
    ]
    _print_some(("With these down", "A packet", "Is"), examples)
    gaps = [
        (plan.arc_label(gap.arc), f"{gap.routes - gap.protected:,} of {gap.routes:,}", gap.reason)
        for gap in coverage.gaps
    ]
    _print_some(("Direction", "Routes with no repair", "Reason"), gaps)
    paths = [
        (
            plan.link(path.protects.link).name,
            plan.arc_label(path.protects),
            segments_label(plan, path.segments) or "IGP",
        )
        for path in (study.backups.paths if study.backups else ())
    ]
    _print_some(("Backup of", "Direction", "Segments"), paths)


def _print_comparison(studies: "list[ProtectionStudy]") -> None:
    rows = [
        (
            study.title,
            study.coverage.percent,
            f"{study.proof.looped:,}",
            f"{study.proof.dropped:,}",
            f"{study.proof.max_stack_depth}",
            f"{study.proof.mean_stretch:.2f}",
            "exhaustive" if study.proof.exhaustive else "sampled",
        )
        for study in studies
    ]
    print_table(("Scheme", "Coverage", "Looped", "Dropped", "Labels", "Stretch", "Proof"), rows)


def _checked_table(path: Path | None) -> Path | None:
    if path is not None:
        from planner.formats.tables.writer import TABLE_SUFFIXES

        check_output(path, TABLE_SUFFIXES)
    return path


def _write_repairs(path: Path, study: "ProtectionStudy") -> None:
    from planner.fast_reroute.repairs import REPAIR_HEADERS
    from planner.formats.tables import write_table

    rows = (repair.cells() for repair in study.coverage.repairs())
    write_table(path, REPAIR_HEADERS, rows, name="Repairs")


def _option(panel: str, text: str, *names: str) -> Any:
    return typer.Option(*names, help=text, rich_help_panel=panel)


def protect(
    files: Files,
    scheme: Scheme = None,
    guard: Guard = None,
    flush: Flush = None,
    failures: Annotated[int, _option(_PROOF, "How many things fail together.")] = 1,
    of: Annotated[str, _option(_PROOF, "What fails: links, nodes or srlgs.")] = "links",
    exhaustive: Annotated[
        bool, _option(_PROOF, "Never sample, however long it takes.", "--exhaustive")
    ] = False,
    samples: Annotated[int | None, _option(_PROOF, "Sample this many packets.")] = None,
    compare: Annotated[
        bool, _option(_PROOF, "Put every scheme through the same failures.", "--compare")
    ] = False,
    check: Annotated[
        bool, _option(_PROOF, "Exit with 1 if a packet that has a path is lost.", "--check")
    ] = False,
    method: Annotated[
        str | None, _option(_PATHS, "auto, search, mip, shortest, hypercube, complete or saved.")
    ] = None,
    resilience: Annotated[int | None, _option(_PATHS, "For mip: failures to survive.")] = None,
    max_labels: Annotated[int | None, _option(_PATHS, "For mip: labels per path.")] = None,
    seconds: Annotated[float, _option(_PATHS, "For mip: the time limit.")] = 10,
    seed: Seed = 0,
    repairs: Annotated[
        Path | None,
        typer.Option(callback=_checked_table, help="Write the repair tables here (.csv, .xlsx)."),
    ] = None,
    output: PlanOutput = None,
    as_json: AsJson = False,
) -> None:
    """Compute fast-reroute backups, and prove them by walking packets under failures."""
    from planner import fast_reroute

    choices: dict[str, Any] = {"scheme": scheme, "guard": guard, "flush": flush, "method": method}
    choices |= {"resilience": resilience, "max_labels": max_labels}
    proving: dict[str, Any] = {"failures": failures, "of": of, "seed": seed}
    proving |= {"exhaustive": exhaustive, "samples": samples}
    if compare and (
        check or any(each is not None for each in (*choices.values(), repairs, output))
    ):
        raise InputError("--compare tries every scheme, and takes only the options of the proof")
    plan = read_plan(files)
    if compare:
        with following("Comparing") as progress:
            studies = fast_reroute.compare_schemes(plan, **proving, progress=progress)
        if as_json:
            print_json({"schemes": [_study_json(plan, study) for study in studies]})
        else:
            _print_comparison(studies)
        return

    with following("Protecting") as progress:
        study = fast_reroute.protect(plan, **choices, **proving, seconds=seconds, progress=progress)
    if output is not None:
        write_plan(study.proposal.plan, output)
    if repairs is not None:
        _write_repairs(repairs, study)
    if as_json:
        print_json(_study_json(plan, study))
    else:
        _print_study(plan, study)
    if check and (study.proof.counter_examples or study.proof.stopped):
        raise typer.Exit(1)
