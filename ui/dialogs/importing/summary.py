"""The summary of an import: as a list, and as a tab under the map."""

from collections.abc import Sequence

from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from planner.formats.importing.summary import Note
from ui import theme
from ui.widgets import button, icon_button, plain_tooltip, row
from ui.workspace import Workspace

_ICONS = {
    "Read": ("check-circle-outline", "good"),
    "Warning": ("alert-outline", "warning"),
    "Assumed": ("help-circle-outline", "accent"),
    "Defaulted": ("alert-outline", "warning"),
    "Renamed": ("rename-box", "muted"),
    "Skipped": ("minus-circle-outline", "warning"),
    "Changed": ("swap-horizontal", "accent"),
}
_MOST_ITEMS = 2000


class SummaryList(QTreeWidget):
    """One line a note, which unfolds to all that it is about."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Import summary")
        self.setHeaderHidden(True)
        self.setColumnCount(2)
        self.setUniformRowHeights(True)
        self.setAlternatingRowColors(True)
        self.setStyleSheet("QTreeView::item { padding: 2px 10px 2px 0; }")
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.notes: Sequence[Note] = ()
        theme.changed.connect(self._fill)

    def set_notes(self, notes: Sequence[Note]) -> None:
        self.notes = notes
        self._fill()

    def _fill(self) -> None:
        self.clear()
        for note in self.notes:
            text = str(note).removeprefix(f"{note.kind}: ")
            line = QTreeWidgetItem(self, [note.kind, text])
            line.setIcon(0, theme.icon(*_ICONS[note.kind]))
            line.setToolTip(1, plain_tooltip(text))
            more = len(note.items) - _MOST_ITEMS
            for item in [*note.items[:_MOST_ITEMS], *[f"and {more:,} more"] * (more > 0)]:
                QTreeWidgetItem(line, ["", item])


class SummaryPage(SummaryList):
    """Stays until it is closed, or another import or project takes its place."""

    def __init__(self, window: Workspace, notes: Sequence[Note]) -> None:
        super().__init__()
        self._window = window
        self.set_notes(notes)
        self._offer = row(
            button("Import demands…", window.commands["import"].trigger),
            button("Generate traffic…", self._generate),
        )
        self.toolbar = row(
            self._offer, icon_button("close", "Close the import summary", self.dismiss)
        )
        self.toolbar.setStyleSheet("QPushButton { padding: 2px 10px; }")
        window.document.plan_changed.connect(self._update)
        window.document.replaced.connect(self.dismiss)
        self._update()

    def dismiss(self) -> None:
        self._window.tables.hide_extra(self)
        for widget in (self.toolbar, self):
            widget.setParent(None)
            widget.deleteLater()

    def _generate(self) -> None:
        self._window.commands["generate_traffic"].trigger()

    def _update(self) -> None:
        self._offer.setVisible(not len(self._window.document.plan.demands))


def show_summary(window: Workspace, notes: Sequence[Note]) -> None:
    for page in window.tables.findChildren(SummaryPage):
        page.dismiss()
    if notes:
        window.tables.show_extra(SummaryPage(window, notes), "Import summary", front=True)
