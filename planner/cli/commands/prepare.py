"""`wayplan prepare`."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, as_completed

import planner
from planner.cli.output import following, say
from planner.model import Plan

_MOST_PROCESSES = 4


def _few_changes(plan: Plan) -> None:
    planner.optimize(plan, curve=True, max_changes=3, iterations=200)
    planner.maintain(planner.edits.set_period(plan, "Work", [plan.links[0].name]), iterations=50)


def _failures(plan: Plan) -> None:
    planner.sweep_failures(plan)
    planner.protect(plan, "ti-lfa")
    planner.simulate_reroute(plan, [plan.links[0].name])
    planner.route_chain(plan, 0, 1, [4, 8], mbps=1, ordered=False)


def _thesis(plan: Plan) -> None:
    planner.optimize(plan, method="joint-heur", iterations=100)


def _lowest_peak(_: Plan) -> None:
    planner.optimize(planner.generate("torus", 8, 8, peak=1.5), iterations=2000)


def _end_with_the_command() -> None:
    """The window kills the command when it closes, and Ctrl-C is the command's to handle."""

    def wait() -> None:
        if (command := multiprocessing.parent_process()) is not None:
            command.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


def _run(step: Callable[[Plan], None]) -> None:
    gc.disable()  # the process is brief, and compiling leaves little to collect
    step(planner.generate("torus", 3, 3, peak=1.5))


def prepare() -> None:
    """Compile the inner loops now, so that no later command has to wait for that."""
    from planner.routing.compile import core_count

    # The longest comes first, and the others in an order in which few kernels are compiled twice.
    steps = _few_changes, _failures, _thesis, _lowest_peak
    with following("Compiling") as progress:
        # Numba compiles one kernel at a time in a process. The others find them in its cache.
        context = multiprocessing.get_context("spawn")
        count = min(core_count(), _MOST_PROCESSES)
        with ProcessPoolExecutor(count, context, _end_with_the_command) as pool:
            for done, future in enumerate(as_completed(pool.submit(_run, x) for x in steps), 1):
                if progress.stopped:
                    pool.shutdown(cancel_futures=True)
                    return
                future.result()
                progress.report(done / len(steps))
    say("Ready")
