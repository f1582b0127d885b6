"""Tools that add nodes, links and demands."""

from typing import Any

from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QPainter

from planner.model import InputError, Plan, edits
from planner.model.units import format_rate, parse_rate
from planner.routing.arrays import Floats
from ui import theme
from ui.map.frame import Frame
from ui.map.inline_editor import InlineEditor, rename_selected
from ui.map.surface import Surface
from ui.map.tools.base import Pointer, Tool
from ui.sheets.rates import with_unit_of
from ui.state.selection import Selection
from ui.widgets.drawing import pen

_FIRST_RATE = 1_000.0


def place_node(view: Surface, world: Floats, **fields: Any) -> None:
    """Add a node at a world point and select it."""
    fields |= view.placed.fields_at(view.snapped(world))
    if view.document.attempt("Add node", lambda plan: edits.add_node(plan, **fields)):
        view.document.select(Selection(nodes=frozenset({view.document.plan.nodes[-1].id})))


def with_link(plan: Plan, a: int, b: int) -> Plan:
    """Add a link like the last one, since links drawn in a row tend to be alike."""
    if not plan.links:
        return edits.add_link(plan, a, b)
    last = plan.links[-1]
    capacity, metric = (max(each or 0 for each in pair) for pair in (last.capacity, last.metric))
    return edits.add_link(plan, a, b, capacity, max(int(metric), 1))


def _hub(plan: Plan, site: str) -> int:
    """The id of the site's router that has the most capacity to other sites."""
    outward = dict.fromkeys(sorted(plan.sites[site]), 0.0)
    for link in plan.links:
        if len(ends := [each for each in (link.a, link.b) if each in outward]) == 1:
            outward[ends[0]] += max(each or 0 for each in link.capacity)
    return max(outward, key=lambda node: (not plan.node(node).is_lan, outward[node]))


class NodeTool(Tool):
    cursor = Qt.CursorShape.CrossCursor
    hint = "Click to place a router, or Shift-click for a LAN. Double-click to name it."
    hovers_links = False

    def click(self, pointer: Pointer) -> None:
        if pointer.node is not None:
            self.document.select(pointer.element)
        else:
            place_node(self.view, pointer.world, kind="lan" if pointer.extends else "router")

    def double_click(self, pointer: Pointer) -> bool:
        if pointer.node is not None and not self.opens_site(pointer):
            rename_selected(self.view)
        return pointer.node is not None


class _JoiningTool(Tool):
    """Joins two nodes, by a drag from one to the other or by a click on each."""

    cursor = Qt.CursorShape.CrossCursor
    hovers_links = False
    role = "accent"
    _origin: int | None = None  # a node row
    _pixel: Floats | None = None

    def join(self, origin: int, pointer: Pointer) -> None:
        """Join the node with the id `origin` to whatever is under the pointer."""
        raise NotImplementedError

    @property
    def in_gesture(self) -> bool:
        return self._origin is not None

    def hover(self, pointer: Pointer) -> None:
        super().hover(pointer)
        self._pixel = pointer.pixel
        if self._origin is not None:
            self.view.animate()

    def end_at(self, pointer: Pointer) -> int | None:
        """The row of the node that a drag begins or ends at; `None` for a site that must open."""
        return None if pointer.site else pointer.node

    def move(self, pressed: Pointer, pointer: Pointer) -> None:
        if pressed.node is None:
            super().move(pressed, pointer)
        else:
            self._origin = self.end_at(pressed)
            self.hover(pointer)

    def drop(self, pressed: Pointer, pointer: Pointer) -> None:
        hidden = (each for each in (pressed, pointer) if each.site and self.end_at(each) is None)
        if pressed.node is not None and not any(map(self.opens_site, hidden)):
            self._reach(pointer)

    def click(self, pointer: Pointer) -> None:
        if not self.opens_site(pointer):
            self._reach(pointer)

    def _reach(self, pointer: Pointer) -> None:
        origin, self._origin, self._pixel = self._origin, None, pointer.pixel
        if origin is None:
            self._origin = pointer.node
        elif origin != self.end_at(pointer):
            self.join(self.document.shown_plan.nodes[origin].id, pointer)

    def cancel(self) -> None:
        super().cancel()
        self._origin = None

    def paint(self, painter: QPainter, frame: Frame) -> None:
        super().paint(painter, frame)
        if self._origin is not None and self._pixel is not None:
            painter.setPen(pen(theme.colour(self.role), 2.5, (7, 4)))
            painter.drawLine(QLineF(*frame.nodes[self._origin], *self._pixel))


class LinkTool(_JoiningTool):
    hint = "Drag from one node to another. Ending on empty ground adds a router there."

    def end_at(self, pointer: Pointer) -> int | None:
        plan = self.document.shown_plan
        return plan.node_rows[_hub(plan, pointer.site)] if pointer.site else pointer.node

    def join(self, origin: int, pointer: Pointer) -> None:
        def edit(plan: Plan) -> Plan:
            if (row := self.end_at(pointer)) is not None:
                return with_link(plan, origin, plan.nodes[row].id)
            plan = edits.add_node(
                plan, **self.view.placed.fields_at(self.view.snapped(pointer.world))
            )
            return with_link(plan, origin, plan.nodes[-1].id)

        if self.document.attempt("Add link", edit):
            self.document.select(Selection(links=frozenset({self.document.plan.links[-1].id})))


class DemandTool(_JoiningTool):
    hint = "Drag from the router that sends to the one that receives, then type the rate."
    role = "path"

    def join(self, origin: int, pointer: Pointer) -> None:
        if pointer.node is None:
            return
        document = self.document
        source, target = document.shown_plan.node(origin), document.shown_plan.nodes[pointer.node]
        if source.is_lan or target.is_lan:
            document.refused.emit(str(InputError("a demand runs between routers, not LANs")))
            return

        def add(text: str) -> None:
            rate = parse_rate(with_unit_of(suggested, text))
            document.edit("Add demand", edits.add_demand(document.plan, origin, target.id, rate))
            document.select(Selection(demands=frozenset({document.plan.demands[-1].id})))

        rates = document.plan.demands.rates()
        suggested = format_rate(rates[-1] if len(rates) else _FIRST_RATE)
        InlineEditor(
            self.view, pointer.pixel, f"Rate from {source.name} to {target.name}", suggested, add
        )
