"""The questions that the window, the command line and scripts ask about protection."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

from planner.fast_reroute.backup.design import BackupDesign, design_backups
from planner.fast_reroute.proof import ProofOptions, prove
from planner.fast_reroute.repairs import Coverage, measure_coverage
from planner.fast_reroute.schemes import build_scheme, check_fit, fits, protection_of
from planner.fast_reroute.tally import Proof
from planner.fast_reroute.tracing import Trace, trace_packet
from planner.model import NO_FAILURE, Failure, InputError, Plan, Progress, Proposal
from planner.model.dependencies import ROUTING
from planner.model.display import Result
from planner.model.protection import Guard, Protection, SchemeName
from planner.model.verdict import Verdict

COMPARED: tuple[tuple[Protection, str | None], ...] = (
    (Protection(scheme="lfa"), None),
    (Protection(scheme="ti-lfa"), None),
    (Protection(scheme="ti-lfa", flush=True), None),
    (Protection(scheme="ti-lfa", guard="node"), None),
    (Protection(scheme="ti-mfa"), None),
    (Protection(scheme="ti-mfa", flush=False), None),
    (Protection(scheme="arborescences"), None),
    (Protection(scheme="backup-paths"), "auto"),
    (Protection(scheme="backup-paths"), "shortest"),
)
"""What `compare_schemes` tries, with the method for backup paths."""


@dataclass(frozen=True, kw_only=True)
class ProtectionStudy(Result):
    """A scheme with its repairs and its proof. `proposal.plan` has the scheme saved in it."""

    SHOWN = ("title", "coverage.ratio", "proof.cases", "proof.looped", "proof.dropped")

    protection: Protection
    proposal: Proposal
    coverage: Coverage
    proof: Proof
    backups: BackupDesign | None  # for backup paths
    depends_on = ROUTING  # it carries its own scheme

    @property
    def title(self) -> str:
        shortest = self.backups is not None and self.backups.method == "shortest"
        return "Shortest detours" if shortest else self.protection.title

    @cached_property
    def verdict(self) -> Verdict:
        """Traffic is lost where a route has no repair that fits, or a packet fails in the proof.

        So it is if the repairs need labels that some router lacks. Otherwise the verdict is that of
        the loads while any one link is being repaired.
        """
        from planner.failures import sweep_failures

        has_gaps = self.coverage.ratio < 1 or self.coverage.too_deep or self.coverage.caveat
        if has_gaps or self.proof.looped or self.proof.dropped:
            return "loses-traffic"
        return sweep_failures(self.proposal.plan, fast_reroute=True).verdict


def _chosen(plan: Plan, scheme: str | None, guard: str | None, flush: bool | None) -> Protection:
    """What is not given is as the plan has it, unless the scheme is another."""
    saved = protection_of(plan)
    base = saved if scheme in (None, saved.scheme) else Protection(scheme=cast(SchemeName, scheme))
    chosen = replace(
        base,
        guard=base.guard if guard is None else cast(Guard, guard),
        flush=base.flush if flush is None else flush,
    )
    # Asking for the default is no change to the plan.
    return replace(chosen, flush=base.flush) if chosen.flushes == base.flushes else chosen


def protect(
    plan: Plan,
    scheme: str | None = None,
    *,
    guard: str | None = None,
    flush: bool | None = None,
    failures: int = 1,
    of: str = "links",
    exhaustive: bool = False,
    samples: int | None = None,
    method: str | None = None,
    resilience: int | None = None,
    max_labels: int | None = None,
    seconds: float = 10,
    seed: int = 0,
    progress: Progress | None = None,
) -> ProtectionStudy:
    """Compute a scheme's repairs, and walk packets through them under every set of failures.

    `scheme` is `lfa`, `ti-lfa`, `ti-mfa`, `arborescences` or `backup-paths`. Without one, the
    plan's own is checked as it is saved, or else TI-LFA. `guard` is `link`, `node`, `srlg` or
    `node+srlg`. `failures` of the kind `of` (`links`, `nodes` or `srlgs`) fail together. A large
    proof is sampled unless `exhaustive`; `samples` forces a sample.

    Backup paths are made by `method`: `auto`, `search`, `mip`, `shortest`, `hypercube`, `complete`
    or `saved`. `mip` protects the most links at a `resilience` within `max_labels` and `seconds`.
    """
    progress = progress or Progress()
    options = ProofOptions(
        failures=failures, of=of, exhaustive=exhaustive, samples=samples, seed=seed
    )
    options.check(plan)
    protection, backups = _chosen(plan, scheme, guard, flush), None
    check_fit(plan, protection)
    if protection.scheme == "backup-paths":
        backups = design_backups(
            plan,
            method=method or ("auto" if scheme else "saved"),
            resilience=resilience,
            max_labels=max_labels,
            seconds=seconds,
            seed=seed,
            progress=progress,
        )
        protection = replace(protection, backup_paths=backups.paths)
    elif (method, resilience, max_labels) != (None, None, None):
        raise InputError("only backup-paths takes a method, a resilience or a label limit")
    rules = build_scheme(plan, protection)
    coverage = measure_coverage(rules, protection, _Stage(progress, 0, 0.2))
    proof = prove(rules, options, _Stage(progress, 0.2, 1))
    proposal = Proposal(
        title=f"Fast reroute: {protection.title}",
        base=plan,
        plan=replace(plan, protection=protection),
    )
    return ProtectionStudy(
        protection=protection, proposal=proposal, coverage=coverage, proof=proof, backups=backups
    )


def compare_schemes(
    plan: Plan,
    *,
    failures: int = 2,
    of: str = "links",
    exhaustive: bool = False,
    samples: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> list[ProtectionStudy]:
    """Every scheme that fits, under the same failures. If stopped, those that were finished."""
    progress = progress or Progress()
    studies = []
    compared = [each for each in COMPARED if fits(plan, each[0])]
    for done, (protection, method) in enumerate(compared):
        share = done / len(compared), (done + 1) / len(compared)
        study = protect(
            replace(plan, protection=protection),
            failures=failures,
            of=of,
            exhaustive=exhaustive,
            samples=samples,
            method=method,
            seed=seed,
            progress=_Stage(progress, *share, protection.title),
        )
        if progress.stopped:
            break
        studies.append(replace(study, proposal=replace(study.proposal, base=plan)))
    return studies


def trace(
    plan: Plan,
    source: int | str,
    target: int | str,
    fail: Failure | Iterable[str] = NO_FAILURE,
    *,
    scheme: str | None = None,
    guard: str | None = None,
    flush: bool | None = None,
    progress: Progress | None = None,
) -> Trace:
    """Follow a packet during fast reroute, down its worst ECMP branch.

    The options are those of `protect`. Backup paths are the saved ones, if the plan has any.
    """
    failure = fail if isinstance(fail, Failure) else plan.failure(fail)
    protection = _chosen(plan, scheme, guard, flush)
    if protection.scheme == "backup-paths" and protection_of(plan).scheme != "backup-paths":
        protection = replace(protection, backup_paths=design_backups(plan, progress=progress).paths)
    return trace_packet(build_scheme(plan, protection), source, target, failure)


class _Stage(Progress):
    """A stage of longer work, whose fractions fill `start` to `end` of the whole."""

    def __init__(self, whole: Progress, start: float, end: float, title: str = "") -> None:
        super().__init__()
        self._whole, self._start, self._end, self._title = whole, start, end, title

    def report(
        self, fraction: float | None = None, message: str = "", detail: object = None
    ) -> None:
        overall = self._start + (fraction or 0) * (self._end - self._start)
        self._whole.report(overall, self._title or message, detail)

    @property
    def stopped(self) -> bool:
        return self._whole.stopped
