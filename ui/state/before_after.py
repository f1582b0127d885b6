"""Keeps the effect of the edits since the reference in step with the plan, in the background."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from planner.model import Plan, Progress
from planner.model.dependencies import ROUTING
from planner.model.edits.designs import Fitted, fitted
from planner.model.edits.options import pinned_option
from planner.model.failure_kinds import CUTS
from planner.routing import simulate
from ui.state.document import Document
from ui.state.jobs import Job, JobRunner

if TYPE_CHECKING:
    from planner.failures.result import Sweep
    from planner.options.effect import Effect
    from planner.options.figures import Measurer

AS_OPENED = "As opened"
_PARTS = ROUTING.plus("options", "upgrade_settings")


class BeforeAfter(QObject):
    """The reference is the pinned option, or else the project as it was opened.

    `effect` is `None` while the design is that of the reference, or there is no traffic. While
    `busy`, it is that of an earlier plan.
    """

    changed = Signal()

    def __init__(self, document: Document, jobs: JobRunner, limit: Callable[[], float]) -> None:
        super().__init__(document)
        self._document, self._jobs, self._limit = document, jobs, limit
        self._job: Job | None = None
        self._measurer: Measurer | None = None
        self._asked: tuple[Plan, object, float] | None = None
        self._outdated = False
        self.effect: Effect | None = None
        self.busy = False
        document.replaced.connect(self._forget)
        document.shown_changed.connect(self.follow)
        document.worst.changed.connect(self.follow)

    @property
    def reference(self) -> tuple[str, Plan]:
        """Its name and its design."""
        pinned = pinned_option(self._document.plan)
        return (pinned.name, pinned.design) if pinned else (AS_OPENED, self._document.opened_plan)

    def _forget(self) -> None:
        self._measurer = self._asked = None
        self._show(None)

    def _is_asked(self) -> bool:
        if self._asked is None or _PARTS.changed(self._asked[0], self._document.plan):
            return False
        return self._asked[2] == self._limit()

    def follow(self) -> None:
        document, plan = self._document, self._document.plan
        sweep = document.worst.sweep
        if sweep is not None and (sweep.down or ROUTING.changed(sweep.plan, plan)):
            sweep = None
        if self._is_asked() and self._asked and (sweep is None or sweep is self._asked[1]):
            return
        name, design = self.reference
        if not (design.links and len(plan.demands)) or not ROUTING.changed(design, plan):
            self._asked = plan, sweep, self._limit()
            self._outdated = self._job is not None
            self._show(None)
            return
        if not self._is_asked():
            self.busy = self._outdated = True
            self.changed.emit()
        if self._job is not None and self._outdated:
            self._job.stop()
        if self._job is None and not document.routing.busy:
            self._asked = plan, sweep, self._limit()
            self._start(name, design, sweep)

    def _start(self, name: str, design: Plan, sweep: "Sweep | None") -> None:
        document, plan, limit = self._document, self._document.plan, self._limit()
        routed = (each for each in (document.simulation, document.reference) if each)
        state = next((x for x in routed if not (x.failure or ROUTING.changed(x.plan, plan))), None)

        def work(progress: Progress) -> "Effect | None":
            from planner.options import figures  # slow to load
            from planner.options.comparison import design_changes
            from planner.options.effect import effect_of

            reference = fitted(design, plan)
            if not (plan.demands.rates().any() and design_changes(reference, Fitted(plan))):
                return None
            measurer = self._measurer
            if measurer is None or measurer.limit != limit:
                measurer = self._measurer = figures.Measurer(CUTS, limit)
            unfailed = state or simulate(plan)
            now = figures.Measured(figures.figures_of(unfailed, limit), unfailed.utilization)
            if sweep is None:
                return effect_of(name, reference, measurer.unfailed(reference.plan), plan, now)
            was = measurer.measure(reference.plan, progress)
            return effect_of(name, reference, was, plan, figures.with_failures(now, sweep, limit))

        self._outdated = False
        self._job = self._jobs.start("", work, self._finish, failed=lambda _: self._finish(None))

    def _finish(self, effect: "Effect | None") -> None:
        self._job = None
        if self._outdated:
            self._asked = None
        else:
            self._show(effect)
        self.follow()

    def _show(self, effect: "Effect | None") -> None:
        self.effect, self.busy = effect, False
        self.changed.emit()
