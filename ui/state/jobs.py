"""The one way to run long work off the GUI thread."""

import contextlib
import os
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from planner.model import Progress, WayplanError
from planner.model.progress import Report

_REPORT_SECONDS = 0.05
_NICENESS = 10
_PAINT_SECONDS = 0.15  # the longest that a job waits for the window


def _give_way_to_the_window() -> None:
    """A job may use every core. Only Linux has a priority per thread, which its threads inherit."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), _NICENESS)


class Job:
    """A piece of running work. Its callbacks are called on the GUI thread."""

    def __init__(
        self,
        title: str,
        done: Callable[[Any], object],
        failed: Callable[[str], object],
        report: Callable[[Report], None] | None,
    ) -> None:
        self.title = title
        self.done, self.failed, self.report = done, failed, report
        self.progress = Progress()
        self.cancelled = False
        self.thread: threading.Thread | None = None
        self.painted = threading.Event()

    def stop(self) -> None:
        """Ask the work to finish with the best that it has."""
        self.progress.stop()

    def cancel(self) -> None:
        """Stop the work and throw its result away."""
        self.cancelled = True
        self.progress.stop()


class JobRunner(QObject):
    """Starts jobs, and knows which are running."""

    changed = Signal()
    failed = Signal(str)  # for jobs without a `failed` callback of their own
    _call = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.running: list[Job] = []
        self._call.connect(self._invoke, Qt.ConnectionType.QueuedConnection)

    def start(
        self,
        title: str,
        work: Callable[[Progress], Any],
        done: Callable[[Any], object],
        *,
        failed: Callable[[str], object] | None = None,
        report: Callable[[Report], None] | None = None,
    ) -> Job:
        """Run `work`, which must not touch Qt. A job with a title shows in the status bar.

        `failed` gets the text of any error. One that is no `WayplanError` is then raised again on
        the GUI thread, as the defect that it is.
        """
        job = Job(title, done, failed or self.failed.emit, report)
        job.progress = Progress(self._reporter(job) if report else None)
        job.thread = threading.Thread(
            target=self._run, args=(job, work), name="wayplan job", daemon=True
        )
        self.running.append(job)
        job.thread.start()
        # The first turn of the event loop comes before the painting, and the second after it.
        QTimer.singleShot(0, self, lambda: QTimer.singleShot(0, self, job.painted.set))
        self.changed.emit()
        return job

    def shut_down(self, seconds: float = 10) -> None:
        """Cancel every job and wait for its thread."""
        deadline = time.monotonic() + seconds
        for job in self.running:
            job.cancel()
        for job in self.running:
            if job.thread is not None:
                job.thread.join(max(0, deadline - time.monotonic()))

    def _invoke(self, call: Callable[[], None]) -> None:
        call()

    def _post(self, job: Job, call: Callable[[], None]) -> None:
        try:
            self._call.emit(call)
        except RuntimeError:  # the window is gone
            job.cancel()

    def _reporter(self, job: Job) -> Callable[[Report], None]:
        last = 0.0

        def deliver(report: Report) -> None:
            if job.report is not None and not job.cancelled and job in self.running:
                job.report(report)

        def post(report: Report) -> None:
            nonlocal last
            if report.detail is not None or time.monotonic() - last > _REPORT_SECONDS:
                last = time.monotonic()
                self._post(job, lambda: deliver(report))

        return post

    def _run(self, job: Job, work: Callable[[Progress], Any]) -> None:
        _give_way_to_the_window()
        # A job that shares Python with the window would double the time that an edit takes to show.
        job.painted.wait(_PAINT_SECONDS)
        result, error = None, None
        try:
            result = work(job.progress)
        except Exception as raised:
            error = raised
        self._post(job, lambda: self._finish(job, result, error))

    def _finish(self, job: Job, result: Any, error: Exception | None) -> None:
        self.running.remove(job)
        self.changed.emit()
        if job.cancelled:
            return
        if error is None:
            job.done(result)
        elif isinstance(error, WayplanError):
            job.failed(str(error))
        elif isinstance(error, MemoryError):
            job.failed("There is not enough memory for this.")
        else:
            job.failed("This stopped on an unexpected error.")
            raise error


class LatestOnly:
    """Runs small background jobs one at a time. Those overtaken while waiting are skipped."""

    def __init__(self, jobs: JobRunner) -> None:
        self._jobs = jobs
        self._busy = False
        self._next: tuple[Callable[[], Any], Callable[[Any], object]] | None = None

    def run(self, work: Callable[[], Any], done: Callable[[Any], object]) -> None:
        """`done` is called only if no later work has been asked for."""
        self._next = work, done
        if not self._busy:
            self._start()

    def _start(self) -> None:
        if self._next is None:
            return
        (work, done), self._next, self._busy = self._next, None, True
        self._jobs.start(
            "", lambda _: work(), lambda result: self._finish(done, result), failed=self._fail
        )

    def _finish(self, done: Callable[[Any], object], result: Any) -> None:
        self._busy = False
        if self._next is None:
            done(result)
        else:
            self._start()

    def _fail(self, message: str) -> None:
        self._finish(self._jobs.failed.emit, message)
