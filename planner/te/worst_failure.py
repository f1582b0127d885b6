"""The worst that any one link, risk group, bundle member or router can do by failing."""

from typing import TYPE_CHECKING, NamedTuple

from planner.model import NO_FAILURE, Failure, Plan, Progress
from planner.model.failure_kinds import CUTS
from planner.te.problem import ROUNDING, routing_seconds

if TYPE_CHECKING:
    from planner.failures import Sweep

LINK_SHARE, NODE_SHARE, MEMBER_SHARE = 0.012, 0.05, 0.001
"""Of routing everything afresh, for one failure."""


class WorstFailure(NamedTuple):
    """The highest peak and the greatest loss, which different failures may cause."""

    peak: float
    cause: str  # of the peak; empty if no failure adds to it
    lost_mbps: float
    lost_by_link_or_router: float = 0.0

    @classmethod
    def of(cls, sweep: "Sweep") -> "WorstFailure":
        cause = sweep.cause(sweep.worst_arc).name if sweep.worst_arc else ""
        plain = (x.lost_mbps for x in sweep.singles if x.failure.links or x.failure.nodes)
        lost = max(sweep.start.lost_mbps, *plain, 0.0)
        return cls(sweep.worst_utilization, cause, sweep.worst_lost_mbps, lost)

    def is_worse_than(self, other: "WorstFailure") -> bool:
        slack = 1 + 10 * ROUNDING
        return self.peak > other.peak * slack or self.lost_mbps > other.lost_mbps * slack + ROUNDING


def sweep_seconds(plan: Plan) -> float:
    """Roughly how long `single_failures` takes."""
    share = 3 + LINK_SHARE * len(plan.links) + MEMBER_SHARE * len(plan.member_names)
    share += NODE_SHARE * (len(plan.nodes) + len(plan.risk_groups))
    return share * routing_seconds(plan, len(plan.demands))


def single_failures(
    plan: Plan,
    down: Failure = NO_FAILURE,
    matrix: str | None = None,
    progress: Progress | None = None,
) -> "Sweep":
    """Fail each link, risk group, bundle member and router in turn, on top of what is `down`."""
    from planner.failures import sweep_failures

    kinds = (*CUTS, "nodes")
    return sweep_failures(plan, of=kinds, fail=down, matrices=matrix, progress=progress)
