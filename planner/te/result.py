"""What an optimisation gives, while it runs and when it is done."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.model import Plan, Proposal
from planner.model.display import Result
from planner.model.verdict import Verdict, verdict_of
from planner.routing.arrays import Floats
from planner.te.candidate import Candidate
from planner.te.lower_bound import Bound
from planner.te.options import METHODS, Options
from planner.te.problem import ROUNDING
from planner.te.worst_failure import sweep_seconds

QUICK_SWEEP = 4.0  # seconds
MOST_TO_BE_SAFE = 50  # changes; a safe proposal with more is on the curve, but not offered first
CHANGE_PRICE = 0.015
"""Up to the knee, a change buys at least this share of all that the curve falls by."""


class Step(NamedTuple):
    """The lowest worst peak found after some seconds. Progress reports carry one as `detail`."""

    seconds: float
    peak: float
    bound: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Optimization(Result):
    """A proposal, and how good it is.

    `before`, `after` and `lower_bound` are peaks of the active matrix with nothing failed, and
    `after` is what `simulate` gives for `plan`. The `worst_` figures also cover the other
    `matrices` and the failures of `survive`, and are the same without those.
    """

    SHOWN = (
        "title",
        "worst_before",
        "worst_after",
        "worst_bound",
        "metric_changes",
        "policy_changes",
    )

    options: Options
    proposal: Proposal
    before: float
    after: float
    lower_bound: float
    worst_before: float
    worst_after: float
    worst_bound: float
    bound: Bound  # of the case that sets `worst_bound`, with its bottleneck and optimal flow
    metric_changes: int  # each direction of a link counts
    policy_changes: int
    remaining_gap: float | None  # of an exact model, by its own bound; 0 is proved optimal
    utilization_before: Floats  # two entries per link, as in a `Simulation`
    utilization: Floats
    added_delays: Floats  # ms per demand, on its slowest path; NaN where it has none
    seconds: float
    compile_seconds: float  # the part of `seconds` that did not count against the limit
    stopped: bool
    history: tuple[Step, ...]
    notes: tuple[str, ...]
    present: Candidate  # the plan as it is
    proposed: Candidate
    curve: tuple[Candidate, ...]  # if asked for: by rising changes and falling peak, from none
    changes_beyond: int  # how many of the changes lower links under the peak
    forcing_demand: str | None  # the demand that sets `worst_bound` by itself, if one does

    @property
    def plan(self) -> Plan:
        """The plan with the proposed changes."""
        return self.proposal.plan

    @property
    def verdict(self) -> Verdict:
        """That of the proposal, in the worst of the cases that it was optimised for."""
        return self.proposed.verdict

    @property
    def likely(self) -> tuple[float, float] | None:
        """On deduced traffic, the likely range of the proposal's true peak; otherwise `None`."""
        return self.proposed.likely

    @property
    def worst_lost_mbps(self) -> float:
        """The most that the proposal loses if any one link or router fails. It takes a sweep."""
        return self.proposed.worst_failure.lost_by_link_or_router

    @property
    def is_quick_to_sweep(self) -> bool:
        """Whether trying every single failure takes little time beside the search's own."""
        return sweep_seconds(self.plan) < max(self.options.seconds / 4, QUICK_SWEEP)

    @property
    def knee(self) -> Candidate:
        """The point of the curve after which changes buy little, or else the first safe one."""
        if len(self.curve) < 2:
            return self.proposed
        fall = self.curve[0].peak - self.curve[-1].peak
        few = (each for each in self.curve[1:] if each.changes <= MOST_TO_BE_SAFE)
        safe = [each for each in few if verdict_of(0, each.peak) == "safe"]
        return min(safe or self.curve[1:], key=lambda x: x.peak / fall + CHANGE_PRICE * x.changes)

    @property
    def title(self) -> str:
        """The method's name in words."""
        return METHODS[self.options.method]

    @property
    def gap(self) -> float:
        """How far the worst peak is above its bound, as a share of the bound."""
        return max(self.worst_after / self.worst_bound - 1, 0.0) if self.worst_bound else 0.0

    @property
    def missed_target(self) -> bool:
        return self.worst_after > (self.options.target or math.inf) * (1 + ROUNDING)

    @property
    def most_added_delay_ms(self) -> float:
        return float(np.nanmax(self.added_delays, initial=0))

    @cached_property
    def mean_added_delay_ms(self) -> float:
        """Weighted by traffic, and negative if traffic has got quicker."""
        rates = self.plan.demands.rates() * np.isfinite(self.added_delays)
        return float(np.nan_to_num(self.added_delays) @ rates / (rates.sum() or 1))
