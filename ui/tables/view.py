"""A table that sorts, filters and copies, however many rows it has."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain

import numpy as np
from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QRectF, Qt, Signal
from PySide6.QtGui import (
    QFocusEvent,
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractScrollArea,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from planner.formats.tables import clipboard_text
from ui import theme
from ui.map.colouring import utilisation_band
from ui.sheets.columns import Column, Rows, row_order
from ui.tables.model import ColumnsModel, Index

_BAR_ROLES = ("idle", "low", "busy", "hot", "over")
_SAMPLE_ROWS = 60
_MOST_RANGES = 2000  # Qt's selection slows down with every separate run of rows


class BarDelegate(QStyledItemDelegate):
    def __init__(self, view: "TableView") -> None:
        super().__init__(view)
        self._model = view.source

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        column = self._model.columns[index.column()]
        if column.bar and (value := column.values[self._model.order[index.row()]]) > 0:
            cell = QRectF(option.rect)  # type: ignore[attr-defined]
            text = option.fontMetrics.horizontalAdvance(index.data())  # type: ignore[attr-defined]
            width = max(cell.width() - max(text + 22, 58), 0)
            track = QRectF(cell.left() + 8, cell.center().y() - 3, width, 6)
            painter.fillRect(track, theme.colour("raised"))
            track.setWidth(track.width() * min(value, 1))
            painter.fillRect(track, theme.colour(_BAR_ROLES[utilisation_band(value)]))


class TableView(QTableView):
    """Rows in its signals and methods are rows of the columns, whatever the order on show."""

    row_chosen = Signal(int)  # by a click or an arrow key
    row_activated = Signal(int)  # by a double click or Enter
    reordered = Signal()

    def __init__(self, name: str, empty: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.empty_text = empty
        self.columns: Sequence[Column] = ()
        self.source = ColumnsModel(self)
        self._query = ""
        self._quiet = False
        self._fitted: dict[int, int] = {}
        self._stretched = False
        self.setModel(self.source)
        self.setItemDelegate(BarDelegate(self))
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self._set_up_headers()
        self.activated.connect(
            lambda index: self.row_activated.emit(int(self.source.order[index.row()]))
        )
        self.selectionModel().currentRowChanged.connect(self._announce)

    def _set_up_headers(self) -> None:
        side, top = self.verticalHeader(), self.horizontalHeader()
        side.hide()
        side.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        side.setMinimumSectionSize(16)
        side.setDefaultSectionSize(self.fontMetrics().height() + 7)
        # With the table's own selection, the header would visit every row to paint itself.
        top.setSelectionModel(QItemSelectionModel(self.source, top))
        top.setHighlightSections(False)
        top.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)  # so that a click on a title sorts and does not select
        top.setSortIndicatorClearable(True)
        top.sortIndicatorChanged.connect(self.reorder)

    def set_columns(self, columns: Sequence[Column]) -> None:
        self.columns = columns
        self.reorder()

    def set_query(self, query: str) -> None:
        self._query = query
        self.reorder()

    def ordering(self) -> tuple[str, int, bool]:
        """The query, the column to sort by, and whether it descends."""
        header = self.horizontalHeader()
        return (
            self._query,
            header.sortIndicatorSection(),
            header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder,
        )

    def reorder(self) -> None:
        self.show_order(self.columns, row_order(self.columns, *self.ordering()))

    def show_order(self, columns: Sequence[Column], order: Rows) -> None:
        old = self.source
        is_new = [each.title for each in columns] != [
            each.title for each in old.columns
        ] or not len(old.order)
        same_size = bool(columns and old.columns) and len(columns[0].values) == len(
            old.columns[0].values
        )
        moved = not np.array_equal(order, old.order)
        selected, current, column = (
            self.selected_rows(),
            self.current_row(),
            self.currentIndex().column(),
        )
        with self.quietly():
            if not self.source.show(columns, order) or moved:
                self.select_rows(
                    selected if same_size else [], current if same_size else None, column
                )
        if is_new or not same_size or len(order) <= _SAMPLE_ROWS:
            self.fit_columns(shrink=is_new)
        self.reordered.emit()

    @contextmanager
    def quietly(self) -> Iterator[None]:
        """Changes of selection in here are not the user's, and are not announced."""
        before, self._quiet = self._quiet, True
        try:
            yield
        finally:
            self._quiet = before

    def _announce(self, index: Index) -> None:
        if index.isValid() and not self._quiet:
            self.row_chosen.emit(int(self.source.order[index.row()]))

    def fit_columns(self, *, shrink: bool = True) -> None:
        """Size the columns by their titles and a sample of their rows."""
        metrics, order = self.fontMetrics(), self.source.order
        sample = order[:: max(1, len(order) // _SAMPLE_ROWS)].tolist()
        for index, column in enumerate(self.source.columns):
            widest = max((metrics.horizontalAdvance(column.text(row)) for row in sample), default=0)
            width = max(
                min(widest, 420) + 20,
                metrics.horizontalAdvance(column.title) + 18,
                112 * column.bar,
            )
            if shrink or width > self._fitted.get(index, 0):  # else the user's width stands
                self._fitted[index] = width
                self.setColumnWidth(index, width)
        last_is_text = bool(self.source.columns) and not self.source.columns[-1].is_number
        self.horizontalHeader().setStretchLastSection(last_is_text and not self._stretched)

    def stretch_column(self, *indexes: int) -> None:
        """Have these columns share the spare width, so that the table never scrolls sideways."""
        self._stretched = True
        self.horizontalHeader().setStretchLastSection(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        for index in indexes:
            self.horizontalHeader().setSectionResizeMode(index, QHeaderView.ResizeMode.Stretch)

    def forget(self) -> None:
        """Show nothing, so that the next columns are sized anew."""
        with self.quietly():
            self.source.show((), np.empty(0, int))

    def current_row(self) -> int | None:
        index = self.currentIndex()
        return int(self.source.order[index.row()]) if index.isValid() else None

    def selected_block(self) -> tuple[np.ndarray, list[int]]:
        """The places on show of the rows, and the columns, that have a selected cell."""
        places, columns = np.zeros(len(self.source.order), bool), set[int]()
        for block in self.selectionModel().selection().toList():
            places[block.top() : block.bottom() + 1] = True
            columns.update(range(block.left(), block.right() + 1))
        return np.flatnonzero(places), sorted(columns)

    def selected_rows(self) -> Rows:
        return self.source.order[self.selected_block()[0]]

    def select_rows(
        self, rows: Sequence[int] | Rows, current: int | None = None, column: int = 0
    ) -> None:
        """Select without announcing it, and scroll to the row `current`."""
        model, selection = self.source, QItemSelection()
        chosen = np.isin(model.order, rows).astype(np.int8)
        edges = np.flatnonzero(np.diff(chosen, prepend=0, append=0)).reshape(-1, 2)
        for first, after in edges[:_MOST_RANGES].tolist():
            selection.select(model.index(first, 0), model.index(after - 1, len(model.columns) - 1))
        place = np.flatnonzero(model.order == current)[:1].tolist() if current is not None else []
        index = model.index(place[0] if place else -1, max(column, 0))
        with self.quietly():
            self.selectionModel().select(
                selection, QItemSelectionModel.SelectionFlag.ClearAndSelect
            )
            self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.NoUpdate)

    def copy(self) -> None:
        """Copy the selected cells for a spreadsheet. Whole rows come with their titles."""
        places, indexes = self.selected_block()
        columns = [self.source.columns[each] for each in indexes]
        titles = [[column.heading for column in columns]] * (
            len(columns) == len(self.source.columns)
        )
        cells = (
            [column.cell(row) for column in columns] for row in self.source.order[places].tolist()
        )
        if len(places):
            QGuiApplication.clipboard().setText(clipboard_text(chain(titles, cells)))

    def takes(self, key: QKeyEvent) -> bool:
        """Whether a key is the table's, although the window has it as a shortcut."""
        return key.matches(QKeySequence.StandardKey.Copy) or key.matches(
            QKeySequence.StandardKey.SelectAll
        )

    def event(self, event: QEvent) -> bool:
        if (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and self.takes(event)
        ):
            event.accept()
            return True
        return super().event(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        if self.currentIndex().isValid():
            super().focusInEvent(event)
        else:  # Qt would choose the first row, which the user has not
            QAbstractScrollArea.focusInEvent(self, event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not len(self.source.order):
            has_rows = bool(self.source.columns) and len(self.source.columns[0].values) > 0
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            text = "Nothing matches the filter." if has_rows else self.empty_text
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.colour("muted"))
                painter.drawText(self.viewport().rect().adjusted(12, 0, -12, 0), flags, text)
