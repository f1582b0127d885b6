"""Choosing what a sweep tries."""

from typing import Any, NamedTuple

from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QVBoxLayout, QWidget

from planner.model import NO_FAILURE, Failure
from planner.model.failure_kinds import CUTS
from planner.model.units import parse_ratio
from ui import settings
from ui.state.document import Document
from ui.widgets import Advanced, Choice, Form, Quantity
from ui.widgets.basics import ElidedLabel, row

_KINDS = {
    "links": "Links",
    "nodes": "Nodes",
    "srlgs": "Risk groups",
    "scenarios": "Scenarios",
    "members": "Members",
    "sites": "Sites",
}


class Step(NamedTuple):
    """A case that the panel has put on the map, and what was down before it did."""

    shown: Failure
    down: Failure


class ScopeForm(QWidget):
    """Pages add rows of their own to `form` and `advanced`, and hide them when they leave."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.stepped: Step | None = None
        self.kinds = {kind: QCheckBox(text) for kind, text in _KINDS.items()}
        self.on_top, self._down_label = QCheckBox("On top of"), ElidedLabel()
        self._on_top_row = row(self.on_top, self._down_label, None, spacing=4)
        for box in (*(self.kinds[kind] for kind in CUTS), self.on_top):
            box.setChecked(True)
        self.kinds["members"].setToolTip("Each member of each bundle")

        self.form = form = Form()
        form.add("Fail", self._kind_boxes())
        form.add("", self._on_top_row, "Keep what is failed now down in every case.")
        self.cases = Choice({1: "one at a time", 2: "singly and in pairs"})
        form.add("Cases", self.cases)
        self.matrices = form.add("Traffic", Choice())
        self.limit = form.add(
            "Limit", Quantity("100%", parse_ratio), "The highest utilisation that is acceptable."
        )
        self.advanced = advanced = Advanced()
        self.scheduler = advanced.form.add(
            "Cluster",
            QLineEdit(settings.get("scheduler", "")),
            "The address of a Dask scheduler, such as tcp://HOST:8786.",
        )
        self.scheduler.setPlaceholderText("none: this machine")
        advanced.set_open(bool(self.scheduler.text()))  # a remembered cluster must be no surprise
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(form)
        layout.addWidget(advanced)

    def _kind_boxes(self) -> QWidget:
        holder = QWidget()
        grid = QGridLayout(holder)
        grid.setContentsMargins(0, 0, 0, 0)
        for index, box in enumerate(self.kinds.values()):
            grid.addWidget(box, *divmod(index, 2))
        return holder

    @property
    def down(self) -> Failure:
        """What the user has failed, as opposed to a case that is only being looked at."""
        failure = self._document.failure
        return self.stepped.down if self.stepped and self.stepped.shown == failure else failure

    def follow(self) -> None:
        plan = self._document.plan
        if self.stepped and self.stepped.shown != self._document.failure:
            self.stepped = None
        self.kinds["srlgs"].setEnabled(bool(plan.risk_groups))
        self.kinds["scenarios"].setEnabled(bool(plan.scenarios))
        for kind, has_any in (("members", plan.member_names), ("sites", plan.sites)):
            self.kinds[kind].setEnabled(bool(has_any))
            self.kinds[kind].setVisible(bool(plan.member_names or plan.sites))
        count = len(plan.demands.matrices)
        self.matrices.set_options(
            {False: plan.demands.active_matrix}
            | ({True: f"all {count} matrices"} if count > 1 else {})
        )
        self.form.show_row(self.matrices, count > 1)
        self._down_label.set_text(plan.failure_label(self.down, 2))
        self.form.show_row(self._on_top_row, bool(self.down))

    def options(self) -> dict[str, Any]:
        """The arguments that `sweep_failures` and `plan_upgrades` share."""
        scheduler = self.scheduler.text().strip()
        settings.put("scheduler", scheduler)
        return {
            "of": [kind for kind, box in self.kinds.items() if box.isChecked() and box.isEnabled()],
            "depth": self.cases.value(),
            "matrices": self._document.plan.demands.matrices if self.matrices.value() else None,
            "fail": self.down if self.on_top.isChecked() else NO_FAILURE,
            "limit": self.limit.value(),
            "scheduler": scheduler or None,
        }
