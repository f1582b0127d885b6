"""pyqtgraph plots in the colours of the theme. Import it late: pyqtgraph is slow to load."""

import html
from collections.abc import Callable, Sequence
from typing import Any

import pyqtgraph
from numpy.typing import ArrayLike
from PySide6.QtCore import Qt

from ui import theme
from ui.widgets.drawing import map_font

pyqtgraph.setConfigOptions(antialias=True, imageAxisOrder="row-major")


def heat_colours() -> Any:
    """The colour map of matrices, from little to much."""
    colours = [theme.colour(f"scale{shade}") for shade in range(5)]
    return pyqtgraph.ColorMap(None, [theme.colour("raised"), *colours])


class Plot(pyqtgraph.PlotWidget):
    """A still plot. `x_format` and `y_format` write the ticks, such as `format_percent`."""

    def __init__(
        self,
        name: str,
        x_title: str = "",
        y_title: str = "",
        *,
        x_format: Callable[[float], str] | None = None,
        y_format: Callable[[float], str] | None = None,
    ) -> None:
        super().__init__(enableMenu=False)
        self.setAccessibleName(name)
        self.setMinimumHeight(130)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.getPlotItem().setContentsMargins(2, 8, 10, 2)
        self._titles = {"bottom": x_title, "left": y_title}
        self._curves: list[tuple[Any, str, float, bool]] = []
        for side, show in (("bottom", x_format), ("left", y_format)):
            axis = self.getAxis(side)
            axis.setStyle(tickFont=map_font(), tickLength=3, maxTickLevel=1)
            axis.enableAutoSIPrefix(False)
            if show is not None:
                axis.tickStrings = self._tick_writer(show)
        theme.changed.connect(self._restyle)
        self._restyle()

    @staticmethod
    def _tick_writer(show: Callable[[float], str]) -> Callable[..., list[str]]:
        def write(values: Sequence[float], *_: object) -> list[str]:
            return [show(value) for value in values]

        return write

    def curve(
        self,
        x: ArrayLike = (),
        y: ArrayLike = (),
        role: str = "accent",
        *,
        name: str = "",
        dashed: bool = False,
        width: float = 2,
        **options: Any,
    ) -> Any:
        """Add a line, which `setData` updates. A name puts it in the legend."""
        if name and self.getPlotItem().legend is None:
            self.addLegend(
                offset=(-4, 1),
                verSpacing=-6,
                labelTextSize="8pt",
            )
            self._restyle_legend()
        item = self.getPlotItem().plot(x, y, name=html.escape(name) or None, **options)
        self._curves.append((item, role, width, dashed))
        self._restyle_curve(*self._curves[-1])
        return item

    def reset(self) -> None:
        """Remove everything that is plotted."""
        self.getPlotItem().clear()
        self._curves.clear()

    @staticmethod
    def _restyle_curve(item: Any, role: str, width: float, dashed: bool) -> None:
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        item.setPen(pyqtgraph.mkPen(theme.colour(role), width=width, style=style))

    def _restyle(self) -> None:
        self.setBackground(theme.colour("surface"))
        for side, title in self._titles.items():
            axis = self.getAxis(side)
            axis.setPen(theme.colour("border"))
            axis.setTextPen(theme.colour("muted"))
            if title:
                style = {"color": theme.colour("muted").name(), "font-size": "11px"}
                axis.setLabel(html.escape(title), **style)
        self._restyle_legend()
        for curve in self._curves:
            self._restyle_curve(*curve)

    def _restyle_legend(self) -> None:
        """It gets a ground of its own, since curves may pass under it."""
        if (legend := self.getPlotItem().legend) is not None:
            legend.setBrush(theme.colour("surface", 0.85))
            legend.setLabelTextColor(theme.colour("text"))  # for the names to come
            for _, text in legend.items:
                text.setText(text.text, color=theme.colour("text"))
