"""Starting the application."""

import gc
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from planner import __version__
from planner.model.files import RESOURCES
from ui import settings, theme
from ui.shell.crashes import ErrorReporter
from ui.shell.preparing import prepare_once
from ui.shell.window import MainWindow

_COLLECT_MILLISECONDS = 250  # often, so that no one collection is long
_SMALL_WINDOW = 1500


def _collect_garbage() -> None:
    young, middle, old = gc.get_count()
    if young > 700:
        # What a job makes in bulk goes straight to the old, or it would pile up into a long pause.
        gc.collect(2 if old > 800 else 1 if middle > 10 or young > 20_000 else 0)


def share_python_with_jobs(application: QApplication) -> None:
    """Keep the window quick and safe while jobs run in other threads."""
    # The GUI thread takes the lock once per call from Qt, so the usual 5 ms wait adds up.
    sys.setswitchinterval(0.0005)
    # A collection in a job's thread could destroy a Qt object there, which crashes Qt.
    gc.disable()
    timer = QTimer(application, interval=_COLLECT_MILLISECONDS)
    timer.timeout.connect(_collect_garbage)
    timer.start()


def _guard_work(window: MainWindow) -> None:
    """Keep unsaved work through an error, a Ctrl-C, a closed terminal or a shutdown."""

    def end(number: int, _: object) -> None:
        signal.signal(number, signal.SIG_DFL)
        window.files.recovery.write_now()
        signal.raise_signal(number)

    errors = ErrorReporter(window)
    errors.repeated.connect(lambda text: window.status.showMessage(text, 6000))
    errors.install()
    signal.signal(signal.SIGINT, lambda *_: window.close())
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) is signal.SIG_DFL:
            signal.signal(getattr(signal, name), end)


def start(paths: Sequence[Path]) -> int:
    """Open the window on these files, or on the start page, and run until it is closed."""
    application = QApplication(["wayplan"])
    application.setApplicationName("Wayplan")
    application.setApplicationVersion(__version__)
    application.setWindowIcon(QIcon(str(RESOURCES / "wayplan.svg")))
    theme.apply(settings.get("theme", "system"))
    application.styleHints().colorSchemeChanged.connect(lambda: theme.apply(theme.choice()))
    share_python_with_jobs(application)
    window = MainWindow()
    if settings.get("layout/window") is None and window.width() < _SMALL_WINDOW:
        window.showMaximized()
    else:
        window.show()
    _guard_work(window)
    window.files.recovery.offer(otherwise=lambda: window.files.open(paths))
    prepare_once(application)
    return application.exec()
