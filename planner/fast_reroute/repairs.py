"""Each router's repair table, and how much of the network the tables cover."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from planner.fast_reroute.backup.design import NO_OTHER_PATH
from planner.fast_reroute.packets import Packet, Scheme, wire_depth
from planner.fast_reroute.schemes import build_scheme, protection_of
from planner.fast_reroute.schemes.repair_trees import repair_tree
from planner.model import Arc, InputError, Plan, Progress
from planner.model.protection import Protection
from planner.model.units import count_of

_SCHEME_GAPS = {"lfa": "no loop-free neighbour", "backup-paths": "no backup path"}
REPAIR_HEADERS = ("Router", "Destination", "Failed link", "Backup via", "Labels", "Depth", "Note")


def format_share(ratio: float) -> str:
    """Text such as `99.9%`, which never rounds a gap away."""
    return "100%" if ratio == 1 else f"{min(round(100 * ratio, 1), 99.9):g}%"


class Repair(NamedTuple):
    """A row of a repair table, by name: what a router does for one destination and dead link."""

    router: str
    destination: str
    link: str
    via: str  # the link that the packet leaves on; empty if there is no repair
    labels: tuple[str, ...]  # top first, down to the destination's own
    too_deep: bool  # for the router
    note: str

    def cells(self) -> tuple[str, str, str, str, str, int, str]:
        """Under `REPAIR_HEADERS`."""
        stack = ", ".join(self.labels)
        return (
            self.router,
            self.destination,
            self.link,
            self.via,
            stack,
            len(self.labels),
            self.note,
        )


@dataclass(frozen=True, kw_only=True)
class LinkCoverage:
    """The routes that one direction of a link carries, and how many of them have a repair."""

    arc: Arc
    routes: int
    protected: int
    reason: str  # for those that have none


class _Entry(NamedTuple):
    target: int
    arc: int
    stack: tuple[int, ...]  # empty if there is no repair
    gap: str  # why not


def _entries(scheme: Scheme, protection: Protection, router: int) -> Iterator[_Entry]:
    """One for each destination, each of its next hops and each link of that hop."""
    hop_graph = scheme.hop_graph
    ways_round = cache(lambda arc: repair_tree(hop_graph, router, 1 << arc // 2))
    for target, hop in hop_graph.routes_from(router):
        packet = Packet(router, (target,))
        for arc in hop_graph.arcs[hop]:
            if detour := scheme.backup(packet, hop, arc):
                yield _Entry(target, arc, detour.stack, "")
            elif ways_round(arc).stack_to(target):
                yield _Entry(target, arc, (), _SCHEME_GAPS.get(protection.scheme, "no repair"))
            else:
                yield _Entry(target, arc, (), NO_OTHER_PATH)


@dataclass(frozen=True, kw_only=True, eq=False)
class Coverage:
    """How many routes have a repair. A route is a router, a destination and a next-hop link."""

    plan: Plan
    protection: Protection
    links: tuple[LinkCoverage, ...]  # the directions that carry a route
    unprotectable: int  # routes with no other path, which no scheme could repair
    fallbacks: int  # repairs that avoid less than the guard asks for
    depths: dict[int, int]  # repairs by their number of labels, the destination's included
    too_deep_at: dict[int, int]  # by router id, the repairs with more labels than it can push
    stopped: bool
    _scheme: Scheme = field(repr=False)

    @property
    def routes(self) -> int:
        return sum(link.routes for link in self.links)

    @property
    def protected(self) -> int:
        return sum(link.protected for link in self.links)

    @property
    def ratio(self) -> float:
        return self.protected / self.routes if self.routes else 1.0

    @property
    def percent(self) -> str:
        return format_share(self.ratio)

    @property
    def too_deep(self) -> int:
        return sum(self.too_deep_at.values())

    @property
    def deepest(self) -> int:
        return max(self.depths, default=0)

    @property
    def gaps(self) -> list[LinkCoverage]:
        """The directions with an unprotected route, those with the most first."""
        gaps = (link for link in self.links if link.protected < link.routes)
        return sorted(gaps, key=lambda link: link.protected - link.routes)

    @property
    def headline(self) -> str:
        text = f"{self.protection.title}: {self.percent} of {count_of(self.routes, 'route')}"
        text += " checked so far have a repair" if self.stopped else " have a repair"
        if self.unprotectable and self.protected + self.unprotectable == self.routes:
            return f"{text}, and the rest have no other path"
        return text

    @property
    def caveat(self) -> str:
        """What the repairs take for granted although the routers were seen to lack it."""
        plain = [x.name for x in self.plan.nodes if not (x.is_lan or x.router.segment_routing)]
        if not plain or self.protection.scheme == "lfa":
            return ""
        return (
            f"{count_of(len(plain), 'router has', 'routers have')} no segment routing, such as "
            f"{plain[0]}. These repairs hold only once it is turned on there."
        )

    def repairs(self, router: int | str | None = None) -> Iterator[Repair]:
        """The repair table of one router, by id or name, or of all of them."""
        if router is None:
            rows = self._scheme.hop_graph.routers
        elif (node := self.plan.node(router)).is_lan:
            raise InputError(f"the LAN {node.name!r} has no repair table")
        else:
            rows = [self.plan.node_rows[node.id]]
        return (
            self._repair(row, entry)
            for row in rows
            for entry in _entries(self._scheme, self.protection, row)
        )

    def _repair(self, router: int, entry: _Entry) -> Repair:
        plan, hop_graph = self.plan, self._scheme.hop_graph
        node, (target, arc, stack, gap) = plan.nodes[router], entry
        names = node.name, plan.nodes[target].name, plan.links[arc // 2].name
        if not stack:
            return Repair(*names, "", (), False, gap)
        hop = ~stack[0] if stack[0] < 0 else hop_graph.next_hops(router, stack[0])[0]
        labels = tuple(map(hop_graph.label_name, stack[-wire_depth(stack) :]))
        too_deep = node.max_labels is not None and len(labels) > node.max_labels
        notes = [f"deeper than the router's {node.max_labels}"] if too_deep else []
        if self._scheme.falls_back(router, target, arc):
            notes.append("avoids less than asked for")
        via = plan.links[hop_graph.arcs[hop][0] // 2].name
        return Repair(*names, via, labels, too_deep, "; ".join(notes))


def measure_coverage(scheme: Scheme, protection: Protection, progress: Progress) -> Coverage:
    """Work out every router's repair table, and keep the totals."""
    hop_graph = scheme.hop_graph
    by_arc: defaultdict[int, Counter[str]] = defaultdict(Counter)
    depths: Counter[int] = Counter()
    too_deep: Counter[int] = Counter()
    fallbacks = 0
    for done, router in enumerate(hop_graph.routers):
        if progress.stopped:
            break
        progress.report(done / len(hop_graph.routers), "Computing repairs")
        node = hop_graph.plan.nodes[router]
        for target, arc, stack, gap in _entries(scheme, protection, router):
            by_arc[arc][gap] += 1
            if stack:
                depth = wire_depth(stack)
                depths[depth] += 1
                too_deep[node.id] += depth > (node.max_labels or depth)
                fallbacks += scheme.falls_back(router, target, arc)
    links = tuple(
        LinkCoverage(
            arc=hop_graph.network.arc_at(arc),
            routes=gaps.total(),
            protected=gaps[""],
            reason=", ".join(sorted(filter(None, gaps))),
        )
        for arc, gaps in sorted(by_arc.items())
    )
    return Coverage(
        plan=hop_graph.plan,
        protection=protection,
        links=links,
        unprotectable=sum(gaps[NO_OTHER_PATH] for gaps in by_arc.values()),
        fallbacks=fallbacks,
        depths=dict(sorted(depths.items())),
        too_deep_at=dict(+too_deep),
        stopped=progress.stopped,
        _scheme=scheme,
    )


def coverage(plan: Plan, *, progress: Progress | None = None) -> Coverage:
    """The coverage of the plan's scheme, or of TI-LFA if it has none."""
    protection = protection_of(plan)
    return measure_coverage(build_scheme(plan, protection), protection, progress or Progress())
