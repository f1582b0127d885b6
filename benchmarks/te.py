"""The optimiser and the bound against their targets, beside REPETITA's own searches.

Run `python -m benchmarks.te [PART...]`. All parts together take about 12 minutes on two cores.
Every peak is that of the proposed plan, routed again.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from typing import Any

import planner
from benchmarks.harness import (
    DATA,
    in_new_process,
    repetita,
    repetita_files,
    repetita_reference,
    show,
    timed,
)
from planner.model import Plan

NEAR_BOUND_BY_METRICS = ("rf1755", "rf3967", "Geant2012", "Uninett2010")
NEAR_BOUND_BY_DEFAULT = ("rf1755", "rf3967", "rf6461", "Geant2012")
PRINTED_DIGITS = 5e-7  # the reference figures are rounded to six decimals
PUBLISHED = {"abilene": 1.001, "geant": 1.134, "germany50": 1.011}  # JOINT-HEUR, Parham (2022)


def reference(column: str) -> dict[str, float]:
    rows = repetita_reference().items()
    return {name: float(row[column]) for name, row in rows if row[column]}


def optimized(plan: Plan, **options: Any) -> tuple[float, Plan, float]:
    """The peak of the proposed plan, that plan, and the seconds it took."""
    seconds, result = timed(lambda: planner.optimize(plan, **options))
    return planner.simulate(result.plan).max_utilization, result.plan, seconds


def scaled_sndlib(name: str) -> list[Plan]:
    """A network with each of its four measured matrices, scaled to a bound of 1."""
    topology = DATA / "sndlib" / "xml" / f"{name}.xml"
    matrices = sorted((DATA / "sndlib" / "scaled").glob(f"{name}-*.csv"))
    return [planner.load(topology, matrix) for matrix in matrices]


def quarter_of_arcs(plan: Plan) -> int:
    return sum(len(link.directions) for link in plan.links) // 4


def bound() -> None:
    for name, expected in reference("lower_bound").items():
        plan = repetita(name)
        seconds, result = timed(lambda plan=plan: planner.bound(plan))
        show(f"bound, {name}", seconds, "s", at_most=1 if name == "rf1239" else 3)
        show("  off the reference", abs(result.lower_bound / expected - 1) * 100, "%", at_most=0.1)


def waypoints() -> None:
    for name, peer in reference("srls_10s").items():
        peak, plan, seconds = optimized(repetita(name), method="waypoints", max_waypoints=3)
        show(f"waypoints, {name} ({seconds:.1f} s; SRLS {peer:.4f})", peak, at_most=peer * 1.001)
        steered = 100 * len(plan.demands.steering) / len(plan.demands)
        show("  demands steered", steered, "%", at_most=5 if name.startswith("rf") else None)


def quick() -> None:
    wins = 0
    for name, peer in reference("srls_1s").items():
        peak, _, seconds = optimized(repetita(name), method="waypoints", max_waypoints=3, seconds=2)
        show(f"waypoints in 2 s, {name} ({seconds:.1f} s; SRLS in 1 s {peer:.6f})", peak)
        wins += peak <= peer + PRINTED_DIGITS
    show("  networks at or under SRLS", wins, at_least=9)


def joint() -> None:
    gaps = []
    for name, lowest in reference("lower_bound").items():
        peak, _, seconds = optimized(repetita(name), max_waypoints=2)
        gaps.append(100 * (peak / lowest - 1))
        most = 5 if name in NEAR_BOUND_BY_DEFAULT else None
        show(f"joint, {name} ({seconds:.1f} s), over the bound", gaps[-1], "%", at_most=most)
    show("  mean", statistics.mean(gaps), "%", at_most=1)


def metrics() -> None:
    lowest = reference("lower_bound")
    for name, peer in reference("tabu_igpwo_30s").items():
        peak, _, seconds = optimized(repetita(name), method="metrics", seconds=30)
        show(f"metrics, {name} ({seconds:.1f} s), beside tabu", peak, at_most=peer + PRINTED_DIGITS)
        most = 5 if name in NEAR_BOUND_BY_METRICS else None
        show("  over the bound", 100 * (peak / lowest[name] - 1), "%", at_most=most)


def split() -> None:
    peaks = []
    for name in PUBLISHED:
        for plan in scaled_sndlib(name):
            peak, _, seconds = optimized(plan, max_waypoints=1, split=quarter_of_arcs(plan))
            peaks.append(peak)
            show(f"joint, 1 waypoint, split, {name} ({seconds:.1f} s)", peak)
    show("  mean", statistics.mean(peaks), at_most=1.005)


def thesis() -> None:
    """The comparison of §2.7.1. GreedyWPO runs on inverse-capacity metrics."""
    for name, published in PUBLISHED.items():
        peaks: dict[str, list[float]] = {}
        for plan in scaled_sndlib(name):
            options = {"split": quarter_of_arcs(plan), "max_waypoints": 1}
            first, inverse, _ = optimized(plan, method="inverse-capacity")
            peaks.setdefault("inverse-capacity", []).append(first)
            for method, seconds in (("heur-ospf", 3), ("greedy-wpo", 3), ("joint-heur", 6)):
                peak = optimized(inverse, method=method, seconds=seconds, **options)[0]
                peaks.setdefault(method, []).append(peak)
        for method, found in peaks.items():
            beside = f" (published {published})" if method == "joint-heur" else ""
            show(f"{method}, mean on {name}{beside}", statistics.mean(found))


def _optimize_rf1239() -> None:
    planner.optimize(repetita("rf1239"), method="metrics", seconds=3)
    planner.optimize(repetita("rf1239"))


def _optimize_backbone(nodes: int, pairs: int | None, seconds: float) -> tuple[float, ...]:
    result = planner.optimize(planner.generate("backbone", nodes, pairs=pairs), seconds=seconds)
    return result.before, result.after, result.lower_bound, result.seconds


def memory() -> None:
    show("rf1239, memory", in_new_process(_optimize_rf1239)[1], "MB", at_most=1000)
    for nodes, pairs, limit in ((1500, None, 55), (3000, 1_000_000, 30)):
        (before, after, lowest, seconds), megabytes = in_new_process(
            _optimize_backbone, nodes, pairs, limit
        )
        show(
            f"{nodes:,} nodes: peak, from {before:.3f}, bound {lowest:.3f}",
            after,
            at_most=before * 0.99,
        )
        show("  over the bound", 100 * (after / lowest - 1), "%", at_most=30)
        show(f"  seconds, of {limit}", seconds, "s", at_most=limit * 1.09)
        show("  memory", megabytes, "MB", at_most=4000)


def _command(*arguments: Any, **environment: str) -> tuple[float, str]:
    command = [sys.executable, "-m", "planner", *map(str, arguments)]
    options = {"capture_output": True, "text": True, "env": os.environ | environment}
    return timed(lambda: subprocess.run(command, check=True, **options).stdout)


def one_second() -> None:
    """As a command, so with nothing warmed up but the kernels' cache."""
    gaps, lags = [], []
    for name, lowest in reference("lower_bound").items():
        options = *repetita_files(name), "--max-waypoints", 2, "--seconds", 1, "--json", "--method"
        both, alone = (
            json.loads(_command("optimize", *options, method)[1])["after"]
            for method in ("joint", "waypoints")
        )
        gaps.append(100 * (both / lowest - 1))
        lags.append(100 * (both / alone - 1))
        show(f"joint in 1 s over the bound, {name} ({lags[-1]:+.2f}% on waypoints)", gaps[-1], "%")
    show("  on average", statistics.mean(gaps), "%", at_most=1.5)
    show("  the most behind waypoints", max(lags), "%", at_most=0.5)


def largest() -> None:
    for limit in (5, 60):
        (before, after, _, seconds), megabytes = in_new_process(
            _optimize_backbone, 10_000, 1_000_000, limit
        )
        show(f"10,000 nodes, {limit} s: peak, from {before:.3f}", after)
        show("  seconds", seconds, "s", at_most=limit + 2)
        show("  memory", megabytes, "MB", at_most=4000)


def cold() -> None:
    with tempfile.TemporaryDirectory() as empty:
        show("prepare", _command("prepare", NUMBA_CACHE_DIR=empty)[0], "s", at_most=30)


_ALL = bound, waypoints, quick, joint, metrics, split, thesis, memory, one_second, largest, cold
PARTS = {part.__name__: part for part in _ALL}


def main(names: list[str]) -> None:
    if unknown := set(names) - set(PARTS):
        sys.exit(f"There is no part {min(unknown)!r}. The parts are {', '.join(PARTS)}.")
    warming = repetita("Geant2012")  # so that no figure includes compiling
    for method in ("waypoints", "metrics", *["joint-heur"] * ("thesis" in (names or PARTS))):
        planner.optimize(warming, method=method, iterations=1000)
    for name in names or PARTS:
        PARTS[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
