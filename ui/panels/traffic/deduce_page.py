"""Deducing demands from the counters, and seeing how well any traffic explains them."""

from collections.abc import Callable
from operator import is_
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QCheckBox, QWidget

from planner.deduction.moments import BUSY, PEAKS, moment_of
from planner.model import NO_FAILURE, InputError, Progress, edits
from planner.model.proposal import same_network
from planner.model.units import count_of, format_percent, format_rate, parse_rate
from planner.routing import network_of
from ui.panels.failures.rows import link_at
from ui.panels.kit import (
    Column,
    MapDisplay,
    Page,
    Panel,
    ProposalCard,
    ResultTable,
    RunControl,
    Switch,
)
from ui.panels.traffic.comparison import Comparison, Scatter
from ui.panels.traffic.moment import Moment
from ui.state.selection import Selection
from ui.widgets import Advanced, Choice, Figure, Form, Notice, column, label

if TYPE_CHECKING:
    from planner.deduction.result import Deduction, Fit

_SHOWN = "shown"
_KNOWN = {"auto": "If they are a part", "selected": "The selected ones", "none": "None"}
_KNOWN_TIP = (
    "Demands that keep their rates. Your own are kept if they cover under half of the pairs and "
    "leave room under the counters."
)
_MOMENT_TIP = "The peaks are up to four moments, which between them cover the busy links' peaks."


def _suspect_columns(result: "Deduction") -> list[Column]:
    suspects = result.suspects
    return [
        Column("Counter", [each.label for each in suspects]),
        Column("Reads", [x.measured_mbps for x in suspects], format_rate, parse=parse_rate),
        Column("Would fit", [x.expected_mbps for x in suspects], format_rate, parse=parse_rate),
        Column("Why", [each.reason for each in suspects]),
    ]


class DeducePage(Page):
    title = "Deduce"
    question = "Which demands explain the counters?"

    def __init__(self, panel: Panel, moment: Moment) -> None:
        super().__init__(panel)
        self._moment, self._view = moment, "fit"
        self._comparison: Comparison | None = None
        self._compared: tuple[object, ...] = ()
        self._form = self.add(Form())
        self.at = self._form.add("For", Choice(), _MOMENT_TIP)
        self.advanced = self.add(Advanced())
        self.known = self.advanced.form.add("Keep demands", Choice(_KNOWN), _KNOWN_TIP)
        self.edges = self.advanced.form.add(
            "",
            QCheckBox("Only the selected routers are edges"),
            "Traffic enters and leaves only at the selected routers, and at those with totals.",
        )
        self.down = self.advanced.form.add(
            "", QCheckBox("The failure on the map was real"), "It was down when they were counted."
        )
        self.run = self.add(RunControl(panel, "Deduce traffic", self.prepare, self.offer))
        self.card = self.add(ProposalCard(panel, self.run))
        self.card.discarded.connect(self._discard)
        self.notice = self.add(Notice())
        self.caption, self.scatter = label("", "muted"), Scatter()
        self.switch = Switch({"fit": "Against measured", "loads": "Utilisation"}, self._choose)
        self._views = self.add(column(self.switch, self.scatter, self.caption, spacing=4))
        self.notes = self.add(label("", "muted"))
        self.table, self.suspects = (
            ResultTable("Measured against simulated"),
            ResultTable("Suspects"),
        )
        self.scatter.arc_chosen.connect(self._select_arc)
        self.table.row_chosen.connect(
            lambda at: self._comparison and self._select_arc(self._comparison.worst_first[at])
        )
        self.suspects.row_chosen.connect(self._select_suspect)

    @property
    def result(self) -> "Deduction | None":
        """The last deduction, while the plan is the one that it started from or proposed."""
        result, plan = self.run.result, self.document.plan
        if result is None or plan.counters is not result.plan.counters:
            return None
        return result if self.fit_of(result) or not self.run.stale else None

    def fit_of(self, result: "Deduction") -> "Fit | None":
        """The fit whose matrix is on show."""
        shown = self.document.shown_plan
        fit = next((x for x in result.fits if x.matrix == shown.demands.active_matrix), None)
        return (
            fit
            if fit and same_network(edits.activate_matrix(result.plan, fit.matrix), shown)
            else None
        )

    def prepare(self) -> Callable[[Progress], "Deduction"]:
        plan, selection = self.document.plan, self.document.selection
        at, known = self.at.value(), self.known.value()
        if known == "selected" and not selection.demands:
            raise InputError("select the demands to keep, in the Demands table")
        if self.edges.isChecked() and not selection.nodes:
            raise InputError("select the edge routers first")
        options: dict[str, Any] = {
            "at": self._moment.name if at == _SHOWN else at,
            "known": {"auto": None, "selected": selection.demands, "none": ()}[known],
            "edges": selection.nodes if self.edges.isChecked() else None,
            "fail": self.document.failure if self.down.isChecked() else (),
        }

        def work(progress: Progress) -> "Deduction":
            from planner.deduction.deduce import deduce  # slow to load

            return deduce(plan, progress=progress, **options)

        return work

    def offer(self, result: "Deduction") -> None:
        fit, poor = result.fits[0], result.is_poor
        figures = [
            Figure(
                "traffic",
                format_rate(fit.estimate.rates.sum()),
                tip=count_of(len(result.plan.demands), "demand"),
            ),
            Figure(
                "off all counters",
                format_percent(result.fit_error, 1),
                "warning" * poor,
                "How far the simulated loads miss the counters, leaving out the suspects.",
            ),
            Figure(
                "suspect" if len(result.suspects) == 1 else "suspects",
                f"{len(result.suspects):,}",
                "warning" * bool(result.suspects),
            ),
        ]
        self.suspects.set_columns(_suspect_columns(result))
        self.document.set_failure(fit.down)
        self.card.set_proposal(result.proposal, figures, listed=False)
        self.set_tabs({})
        self.panel.refresh()

    def _discard(self) -> None:
        self.run.clear()
        self.panel.refresh()

    def _choose(self, view: str) -> None:
        self._view = view
        self.panel.refresh()

    def _select_arc(self, arc: int) -> None:
        self.reveal(link_at(self.document.shown_plan, arc))

    def _select_suspect(self, at: int) -> None:
        suspect = self.run.result.suspects[at]
        kind, name = ("link", suspect.link) if suspect.link else ("node", suspect.node)
        self.reveal(Selection.named(self.document.shown_plan, kind, name))

    def _compare(self, fit: "Fit | None") -> None:
        """Any traffic is compared, so that a corrected metric shows at once."""
        measured, simulation, plan = (
            self._moment.measured,
            self.document.simulation,
            self.document.shown_plan,
        )
        compared = measured, simulation, fit, self._moment.name
        if len(self._compared) and all(map(is_, compared, self._compared)):
            return
        self._compared, self._comparison = compared, None
        if not (measured and simulation and simulation.load.any()):
            return
        if simulation.failure != (fit.down if fit else NO_FAILURE):
            return
        own = moment_of(measured, simulation.matrix)
        moment = self._moment.index if own is None else own
        network = network_of(plan)
        suspects = tuple(network.arc_index(x.arc) for x in (fit.suspects if fit else ()) if x.arc)
        comparison = Comparison(measured.load[:, moment].astype(float), simulation.load, suspects)
        if len(comparison.counted):
            self._comparison = comparison
            self.scatter.draw(comparison)
            self.table.set_columns(comparison.columns(plan))
            when = f" at {measured.counters.moments[moment]}" * (own is None)
            self.caption.setText(
                f"“{simulation.matrix}” misses the links' counters{when} by "
                f"{format_percent(comparison.error, 1)}."
            )

    def follow(self) -> None:
        measured, result = self._moment.measured, self.result
        is_series = measured is not None and len(measured.counters.moments) > 1
        others = {
            _SHOWN: f"The slider's moment, {self._moment.name}",
            PEAKS: "The peaks that matter",
        }
        self.at.set_options({BUSY: "The busy hour"} | (others if is_series else {}))
        self._form.setVisible(is_series)
        self._compare(self.fit_of(result) if result else None)
        self._views.setVisible(self._comparison is not None)
        self.switch.show_chosen(self._view)
        suspects = result.suspects if result else ()
        named = [f"The counter {suspects[0]}."] if len(suspects) == 1 else []
        self.notice.say(" ".join([*named, *result.warnings]) if result else "", "warning")
        self.notes.setText(" ".join(result.notes) if result else "")
        tabs: dict[QWidget, str] = (
            {self.suspects: f"Suspects ({len(suspects):,})"} if suspects else {}
        )
        self.set_tabs(tabs | ({self.table: "Fit"} if self._comparison else {}))

    def map_display(self) -> MapDisplay | None:
        comparison = self._comparison
        if comparison is None or self._view != "fit":
            return None
        return MapDisplay(
            state="simulated against measured",
            colouring=comparison.colouring(),
            arc_note=comparison.note,
        )
