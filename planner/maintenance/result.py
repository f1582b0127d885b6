"""What planning a maintenance calendar gives."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from planner.model import Plan, edits
from planner.model.calendar import Period
from planner.model.dependencies import ROUTING
from planner.model.display import Result
from planner.model.verdict import Verdict, verdict_of
from planner.routing.arrays import Floats
from planner.te.worst_failure import WorstFailure


class Moment(NamedTuple):
    """A traffic matrix or a measured moment, and the peak that a period would have with it."""

    name: str
    peak: float


@dataclass(frozen=True, eq=False, kw_only=True)
class PeriodResult(Result):
    """One period with its own traffic and outage: `before` as the plan routes, `after` as proposed.

    `plan` has the period's segment lists, and is otherwise the plan that was given.
    """

    SHOWN = ("name", "verdict", "before", "after", "changes")

    period: Period
    plan: Plan
    before: float
    after: float
    lower_bound: float
    lost_before_mbps: float
    lost_mbps: float
    changes: int  # from the period before, counted as the period says
    limit: float
    utilization: Floats  # two entries per link, as in a `Simulation`
    one_more: WorstFailure | None  # None if there was no time to find it
    safe_moments: tuple[Moment, ...]  # for a period that is not safe, the lowest peak first
    problem: str  # why it is not safe, as a sentence

    @property
    def name(self) -> str:
        return self.period.name

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.lost_mbps, self.after, self.limit)

    @property
    def verdict_before(self) -> Verdict:
        return verdict_of(self.lost_before_mbps, self.before, self.limit)

    @property
    def verdict_with_one_more(self) -> Verdict | None:
        """The verdict if one more link, risk group, member or router fails during the period."""
        worst = self.one_more
        return None if worst is None else verdict_of(worst.lost_mbps, worst.peak, self.limit)

    def summary(self) -> dict[str, Any]:
        """The period's figures, as plain values."""
        own = "name", "before", "after", "changes", "lower_bound", "verdict", "verdict_before"
        worst = self.one_more
        return {key: getattr(self, key) for key in (*own, "lost_mbps", "verdict_with_one_more")} | {
            "max_changes": self.period.max_changes,
            "worst_utilization": worst and worst.peak,
            "worst_lost_mbps": worst and worst.lost_mbps,
            "safe_moments": [each._asdict() for each in self.safe_moments],
            "problem": self.problem or None,
        }


@dataclass(frozen=True, eq=False, kw_only=True)
class Maintenance(Result):
    """A routing for each period of a plan's calendar. None makes more changes than it may."""

    SHOWN = ("periods", "verdict", "before", "after")
    depends_on = ROUTING.plus("periods", "counters")

    base: Plan
    periods: tuple[PeriodResult, ...]
    seconds: float
    stopped: bool
    notes: tuple[str, ...]

    @property
    def before(self) -> float:
        """The highest peak of any period, as the plan routes."""
        return max(each.before for each in self.periods)

    @property
    def after(self) -> float:
        return max(each.after for each in self.periods)

    @property
    def lower_bound(self) -> float:
        return max(each.lower_bound for each in self.periods)

    @property
    def verdict(self) -> Verdict:
        """That of the worst period."""
        return verdict_of(max(x.lost_mbps for x in self.periods), self.after, self.periods[0].limit)

    def kept_in(self, plan: Plan) -> Plan:
        """The plan with each period's routing as a design option, `Maintenance: NAME`."""
        for each in self.periods:
            plan = edits.save_option(plan, f"Maintenance: {each.name}", each.plan)
        return plan
