"""How sure the loads after a failure are: the likely worst case, and one link's proven range."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from planner.model import InputError, Progress
from planner.model.assumptions import assumed_inputs
from planner.model.dependencies import ROUTING
from planner.model.failure_kinds import CUTS
from planner.model.units import format_percent
from planner.routing import network_of
from ui.map.colouring import by_utilisation
from ui.panels.failures.rows import arc_columns, link_at
from ui.panels.failures.sweep_views import utilisation_column
from ui.panels.kit import Column, MapDisplay, Page, Panel, ResultTable, RunControl, VerdictCard
from ui.panels.traffic.deduce_page import DeducePage
from ui.widgets import Choice, Figure, Figures, Form, Notice, column, label
from ui.widgets.basics import restyle

if TYPE_CHECKING:
    from planner.deduction.outlook import WorstCase
    from planner.deduction.ranges import LoadRange
    from planner.deduction.result import Deduction

_KINDS = {
    ",".join(CUTS): "link, member or risk group",
    ",".join([*CUTS, "nodes"]): "of those, or router",
    "links": "whole link",
}
_CHOOSE = "Select a link, and fail anything on the map. Or click a row of the worst case."


@dataclass(frozen=True)
class _Answer:
    depends_on = ROUTING.plus("counters")

    deduction: "Deduction"
    found: Any


def _columns(worst: "WorstCase", arcs: np.ndarray) -> list[Column]:
    sweep = worst.sweep
    network = network_of(sweep.plan)
    return [
        *arc_columns(sweep.plan, arcs),
        Column("Likely from", worst.arc_low[arcs], format_percent),
        Column("Deduced", sweep.worst[arcs], format_percent),
        utilisation_column("Likely to", worst.arc_high[arcs]),
        Column("If this fails", lambda: [sweep.cause(network.arc_at(arc)).name for arc in arcs]),
    ]


def _caveats(found: list["LoadRange"]) -> str:
    cut = " The time ran out, so it is wider than it need be." * (not all(x.tight for x in found))
    return f"This holds for every matrix that fits, if {'; '.join(found[0].assumes)}.{cut}"


class RangePage(Page):
    title = "Range"
    question = "How sure are the loads after a failure?"

    def __init__(self, panel: Panel, deducing: DeducePage) -> None:
        super().__init__(panel)
        self._deducing, self._arcs = deducing, np.empty(0, int)
        self.of = self.add(Form()).add("Fail any one", Choice(_KINDS))
        self.run = self.add(
            RunControl(panel, "Find the likely worst case", self._prepare, self._show)
        )
        self.verdict, self.figures, self.advice = VerdictCard(), Figures(), label()
        self._worst = self.add(column(self.verdict, self.figures, self.advice))
        self.add(label("One link, for certain", "section"))
        self.subject = self.add(label("", "muted"))
        self.bound = self.add(
            RunControl(panel, "Find its least and most", self._prepare_bounds, self._show_bounds)
        )
        restyle(self.bound.button, "primary", False)
        self.bounds, self.caveats = label("", "strong"), label("", "muted")
        self._bounds = self.add(column(self.bounds, self.caveats, spacing=2))
        self.notice = self.add(Notice())
        self.table = ResultTable("Likely worst case")
        self.table.row_chosen.connect(self._choose_row)

    def _asking(
        self, ask: Callable[["Deduction", int, Progress], Any]
    ) -> Callable[[Progress], _Answer]:
        """Work that asks the last deduction about the matrix on show, or else a new one."""
        last = self._deducing.result
        deduce = self._deducing.prepare() if last is None else lambda _: last
        fit = last and self._deducing.fit_of(last)
        moment = last.fits.index(fit) if last and fit else 0

        def work(progress: Progress) -> _Answer:
            deduction = deduce(progress)
            return _Answer(deduction, ask(deduction, moment, progress))

        return work

    def _prepare(self) -> Callable[[Progress], _Answer]:
        kinds = self.of.value()
        return self._asking(
            lambda deduction, at, progress: deduction.worst_case(
                kinds, moment=at, progress=progress
            )
        )

    def _prepare_bounds(self) -> Callable[[Progress], _Answer]:
        links, failure = self.document.selection.links, self.document.failure
        if len(links) != 1:
            raise InputError("select one link first")
        link = self.document.plan.link(min(links))
        return self._asking(
            lambda deduction, at, progress: [
                deduction.load_range(
                    link.id, link.ends(side)[0], failure, moment=at, progress=progress
                )
                for side in link.directions
            ]
        )

    def _show(self, answer: _Answer) -> None:
        worst: WorstCase = answer.found
        self.run.expect(answer.deduction.plan)
        self._arcs = np.argsort(-worst.arc_high)[: np.count_nonzero(worst.arc_high)]
        self.table.set_columns(_columns(worst, self._arcs))
        self.verdict.show_state(
            worst.lost_mbps,
            worst.high,
            when="in the worst failure",
            assumed=[*assumed_inputs(answer.deduction.plan), "the top of the range"],
            complete=not worst.stopped,
        )
        captions = {"likely from": worst.low, "deduced": worst.deduced, "likely to": worst.high}
        self.figures.set_figures([Figure(x, format_percent(each)) for x, each in captions.items()])
        advice = (
            f"{worst.advice[0]}."
            if worst.advice
            else "No further measurement would narrow it much."
        )
        self.advice.setText(f"It is on {worst.place}. {advice}")
        self.document.set_failure(worst.sweep.down)
        self.panel.refresh()

    def _show_bounds(self, answer: _Answer) -> None:
        self.bound.expect(answer.deduction.plan)
        self.bounds.setText("\n".join(f"{each}." for each in answer.found))
        self.caveats.setText(_caveats(answer.found))
        self.panel.refresh()

    def _choose_row(self, at: int) -> None:
        sweep, arc = self.run.result.found.sweep, self._arcs[at]
        self.document.set_failure(
            sweep.down | sweep.cause(network_of(sweep.plan).arc_at(arc)).failure
        )
        self.reveal(link_at(sweep.plan, arc))

    def _answer(self, run: RunControl) -> _Answer | None:
        """Its result, while that holds. Applying the deduced traffic does not outdate it."""
        answer, plan = run.result, self.document.plan
        plans = () if answer is None else (run.plan, answer.deduction.plan)
        return (
            answer
            if any(not _Answer.depends_on.changed(each, plan) for each in plans if each)
            else None
        )

    def follow(self) -> None:
        document, worst, bounds = self.document, self._answer(self.run), self._answer(self.bound)
        plan, links, failure = document.shown_plan, document.selection.links, document.failure
        down = f"{plan.failure_label(failure) if failure else 'nothing'} failed"
        self.subject.setText(
            f"{plan.link(min(links)).name}, with {down}." if len(links) == 1 else _CHOOSE
        )
        first = bounds.found[0] if bounds else None
        self._bounds.setVisible(
            first is not None and ({first.arc.link}, first.failure) == (links, failure)
        )
        self._worst.setVisible(worst is not None)
        self.set_tabs({self.table: "Worst case"} if worst else {})
        answer = worst or bounds
        self.notice.say(" ".join(answer.deduction.warnings) if answer else "", "warning")

    def map_display(self) -> MapDisplay | None:
        answer = self._answer(self.run)
        if answer is None or self.document.failure != answer.found.sweep.down:
            return None
        worst: WorstCase = answer.found
        return MapDisplay(
            state="worst case, at the top of its likely range",
            colouring=by_utilisation(worst.arc_high, "Likely worst"),
            status=str(worst),
            arc_note=lambda arc: "Worst case likely from {} to {}".format(
                *map(format_percent, (worst.arc_low[arc], worst.arc_high[arc]))
            ),
        )
