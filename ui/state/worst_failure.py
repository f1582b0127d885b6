"""Keeps the worst single failure in step with the plan, in the background."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from planner.model import Plan, Progress
from planner.model.failure_kinds import CUTS
from planner.model.proposal import same_network
from ui.state.jobs import Job, JobRunner

if TYPE_CHECKING:
    from planner.failures import Sweep

_MOST_WORK = 5_000_000  # nodes × links; past this a sweep takes many seconds, and waits to be asked


def is_followed(plan: Plan) -> bool:
    """Whether a plan is small enough to be swept after each edit, and has demands."""
    return 0 < len(plan.nodes) * len(plan.links) <= _MOST_WORK and len(plan.demands) > 0


def _sweep(plan: Plan, progress: Progress) -> "Sweep":
    from planner.failures import sweep_failures  # slow to load

    return sweep_failures(plan, of=CUTS, progress=progress)


class WorstFailure(QObject):
    """`sweep` fails each link, risk group and bundle member. It is `None` until that is known."""

    changed = Signal()

    def __init__(self, jobs: JobRunner, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self._job: Job | None = None
        self._plan: Plan | None = None
        self.sweep: Sweep | None = None

    @property
    def busy(self) -> bool:
        return self._job is not None

    def follow(self, plan: Plan) -> None:
        if self._plan is not None and same_network(self._plan, plan):
            return
        self._plan, self.sweep = plan, None
        if self._job is None:
            self._start()
        else:
            self._job.stop()  # and `_finish` starts the next, so that only one runs at a time
        self.changed.emit()

    def _start(self) -> None:
        plan = self._plan
        if plan and is_followed(plan):
            self._job = self._jobs.start(
                "",
                lambda progress: _sweep(plan, progress),
                self._finish,
                failed=lambda _: self._finish(None),
            )

    def _finish(self, sweep: "Sweep | None") -> None:
        assert self._job is not None
        overtaken, self._job = self._job.progress.stopped, None
        if overtaken:
            self._start()
        else:
            self.sweep = sweep
        self.changed.emit()
