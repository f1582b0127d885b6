"""The peak against the number of changes, along which the user picks a proposal."""

from collections.abc import Sequence

import numpy as np
from pyqtgraph import TextItem
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QMouseEvent

from planner.model.units import format_percent
from planner.te.candidate import Candidate
from ui import theme
from ui.widgets import plain_tooltip
from ui.widgets.plots import Plot

_KEYS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Home: -(10**9), Qt.Key.Key_End: 10**9}
_TICKS = (1, 4, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000)


def _place(changes: Sequence[int] | int) -> np.ndarray:
    """The first changes matter most, so the axis gives them more room."""
    return np.sqrt(changes)


def _spaced_ticks(most: int) -> list[int]:
    """Round numbers that are far enough apart to be read."""
    ticks = [0]
    for each in _TICKS:
        if each <= most and _place(each) - _place(ticks[-1]) > _place(most) / 8:
            ticks.append(each)
    return ticks


class CurvePlot(Plot):
    """Dragging along it, or the arrow keys, choose one of `stops`."""

    chosen = Signal(object)  # a `Candidate`

    def __init__(self) -> None:
        super().__init__("Peak by number of changes", "changes", y_format=format_percent)
        self.setFixedHeight(150)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.SizeHorCursor)
        self.setToolTip(plain_tooltip("Drag along the curve to preview each proposal."))
        self.stops: Sequence[Candidate] = ()
        self._index = 0
        self._peak = self.curve(symbolSize=4, symbolPen=None)
        self._bound = self.curve(role="good", dashed=True, width=1.5)
        # Under its line, the one place that no curve can reach.
        self._bound_name = TextItem("best possible", anchor=(0, 0.1))
        self._bound_name.setFont(QFont(self.font().family(), 8))
        self.addItem(self._bound_name, ignoreBounds=True)
        self._marker = self.getPlotItem().plot(symbolSize=13)
        theme.changed.connect(self._mark)
        self.hide()

    def show_stops(self, stops: Sequence[Candidate], bound: float = 0.0) -> None:
        self.stops = stops
        self.setVisible(len(stops) > 1)
        if len(stops) > 1:
            places, peaks = _place([x.changes for x in stops]), [x.peak for x in stops]
            self._peak.setData(places, peaks)
            self._bound.setData(places[[0, -1]], [bound, bound])
            most = stops[-1].changes
            ticks = range(most + 1) if most <= 6 else _spaced_ticks(most)
            self.getAxis("bottom").setTicks([[(_place(x), f"{x:,}") for x in ticks]])
            self.setXRange(0, places[-1], padding=0.04)
            self._bound_name.setPos(0, bound)
            room = 0.18 * max(max(peaks) - bound, 0.1 * bound)  # for that name
            self.setYRange(min(bound, *peaks) - room, max(peaks), padding=0.08)

    def show_chosen(self, candidate: Candidate) -> None:
        if candidate in self.stops:
            self._index = self.stops.index(candidate)
            self._mark()

    def _mark(self) -> None:
        self._bound_name.setColor(theme.colour("good"))
        self._peak.setSymbolBrush(theme.colour("accent"))
        if self._index < len(self.stops):
            stop = self.stops[self._index]
            self._marker.setData(_place([stop.changes]), [stop.peak])
            self._marker.setSymbolBrush(theme.colour("accent"))
            self._marker.setSymbolPen(theme.colour("surface"), width=2)
            self.setAccessibleDescription(f"{stop.changes} changes, {format_percent(stop.peak)}")

    def _choose(self, index: int) -> None:
        index = min(max(index, 0), len(self.stops) - 1)
        if self.stops and index != self._index:
            self.chosen.emit(self.stops[index])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton and self.stops:
            at = self.getPlotItem().vb.mapSceneToView(self.mapToScene(event.position().toPoint()))
            self._choose(int(np.abs(_place([x.changes for x in self.stops]) - at.x()).argmin()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (step := _KEYS.get(Qt.Key(event.key()))) is None:
            event.ignore()
        else:
            self._choose(self._index + step)
