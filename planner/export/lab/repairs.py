"""Comparing Wayplan's TI-LFA repairs with those that isisd computes.

Two right repairs can differ, and FRR's can be wrong where metrics are asymmetric. So each is judged
by walking it over the routers' own routes. Wayplan's are also tried with labelled packets.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from planner.export.identities.addressing import router_at
from planner.export.lab.frr import IsisHop, NextHop
from planner.export.lab.network import Lab
from planner.export.lab.packets import Flow, send
from planner.export.lab.router import LabRouter
from planner.export.lab.routes import next_hop
from planner.export.lab.sandbox import kernel_has_mpls
from planner.fast_reroute.packets import Packet
from planner.fast_reroute.schemes import build_scheme
from planner.model.protection import Protection

REPAIR_HEADERS = ("Router", "To", "Failed link", "Wayplan", "FRR", "Result")
SAME = "the same"
_PACKETS_PER_REPAIR = 8
_FIRST_TABLE = 1000
_ADJACENCY = re.compile(
    r"Interface: (\S+), Level.*?IPv4 Address\(es\):\s+(\S+)(.*?)(?=Interface: |\Z)", re.DOTALL
)
_ADJACENCY_LABEL = re.compile(r"IPv4 (?:LAN )?Adjacency-SID(?: \(backup\))?: (\d+)")

Steps = tuple[int | NextHop, ...]
"""A first hop, and then router ids to reach and adjacencies to cross, up to the destination."""


class Route(NamedTuple):
    """A router, a destination, and the link of one of its next hops, by id."""

    source: int
    target: int
    link: int


class RepairCheck(NamedTuple):
    """One repair. It `agrees` unless the fault is Wayplan's, and `result` says how they compare."""

    router: str
    destination: str
    link: str
    planned: str
    computed: str
    result: str
    agrees: bool

    def texts(self) -> tuple[str, ...]:
        """Its cells under `REPAIR_HEADERS`."""
        return self.router, self.destination, self.link, self.planned, self.computed, self.result


class _Tables(NamedTuple):
    """What one isisd knows."""

    routes: dict[str, list[IsisHop]]
    backups: dict[str, list[IsisHop]]
    adjacencies: dict[int, NextHop]  # by label


class _Walk(NamedTuple):
    links: frozenset[int]  # of every equal-cost branch
    cost: int


def _read_tables(router: LabRouter) -> _Tables:
    neighbours = _ADJACENCY.findall(router.ask("isisd", "show isis neighbor detail"))
    adjacencies = {
        int(label): (interface, address)
        for interface, address, rest in neighbours
        for label in _ADJACENCY_LABEL.findall(rest)
    }
    return _Tables(router.isis_routes(), router.isis_routes("backup"), adjacencies)


def _planned_repairs(lab: Lab) -> dict[Route, Steps | None]:
    plan, planned = lab.plan, {}
    guards_nodes = any(router.ti_lfa == "node" for router in lab.topology.routers.values())
    protection = Protection(scheme="ti-lfa", guard="node" if guards_nodes else "link")
    scheme = build_scheme(plan, protection)
    graph = scheme.hop_graph

    def step(label: int) -> int | NextHop:
        if label >= 0:
            return plan.nodes[label].id
        arcs = graph.arcs[~label]
        return next_hop(lab.topology, graph.network, arcs[0], arcs[-1])

    for row in graph.routers:
        for target, hop in graph.routes_from(row):
            arc = graph.arcs[hop][0]
            detour = next(scheme.detours(Packet(row, (target,)), hop, arc), None)
            route = Route(plan.nodes[row].id, plan.nodes[target].id, plan.links[arc // 2].id)
            planned[route] = tuple(map(step, detour.stack)) if detour else None
    return planned


class _Judge:
    """Reads, writes and follows label stacks by what the routers themselves have computed."""

    def __init__(self, lab: Lab, tables: dict[int, _Tables]) -> None:
        self._plan, self._routers, self.tables = lab.plan, lab.topology.routers, tables
        ports = lab.topology.ports
        self._ports, self._own_blocks = ports, lab.own_blocks
        self._by_name = {(router_at(lab.plan, end).id, ports[end].name): end for end in ports}
        self._by_address = {str(port.address.ip): end for end, port in ports.items()}
        self._by_index = {router.sid_index: node for node, router in self._routers.items()}

    def _after(self, step: int | NextHop) -> int:
        return (
            step if isinstance(step, int) else router_at(self._plan, self._by_address[step[1]]).id
        )

    def _with_starts(self, source: int, steps: Steps) -> Iterator[tuple[int, int | NextHop]]:
        """Each step with the router that takes it, except steps to where the packet is."""
        starts = (source, *map(self._after, steps))
        return ((start, step) for start, step in zip(starts, steps, strict=False) if start != step)

    def _backups(self, route: Route) -> list[IsisHop]:
        return self.tables[route.source].backups.get(self._routers[route.target].loopback, [])

    def computed(self, route: Route) -> Steps | None:
        """FRR's repair, if it has one whose labels mean something."""
        if not (backups := self._backups(route)):
            return None
        steps: list[int | NextHop] = [backups[0].hop]
        labels, target = backups[0].labels, self._routers[route.target]
        # FRR takes the last label from the destination's SRGB, and not from its reader's. Where
        # only the lab has made those differ, that is no fault of the plan's routers.
        if self._own_blocks and labels[-1:] == (target.srgb[0] + target.sid_index,):
            labels = labels[:-1]
        for label in labels:
            reader = self._after(steps[-1])
            index = label - self._routers[reader].srgb[0]
            step = self.tables[reader].adjacencies.get(label, self._by_index.get(index))
            if step is None:
                return None
            steps.append(step)
        return (*steps, route.target)

    def labels(self, source: int, steps: Steps) -> list[int]:
        """The stack that leaves over the first hop."""
        return [
            self._routers[start].srgb[0] + self._routers[step].sid_index
            if isinstance(step, int)
            else min(
                (x for x, hop in self.tables[start].adjacencies.items() if hop == step), default=0
            )
            for start, step in list(self._with_starts(source, steps))[1:]
        ]

    def describe(self, source: int, steps: Steps | None) -> str:
        """Text such as `[Paris→Lille], Lyon`."""
        names = (
            self._plan.node(step).name
            if isinstance(step, int)
            else f"[{self._plan.node(start).name}→{self._plan.node(self._after(step)).name}]"
            for start, step in self._with_starts(source, steps or ())
        )
        return ", ".join(names) or "none"

    def _next_hops(self, node: int, target: int) -> list[NextHop]:
        hops = self.tables[node].routes.get(self._routers[target].loopback, [])
        return [each.hop for each in hops]

    def has_equal_cost_hop(self, route: Route) -> bool:
        return len(self._next_hops(route.source, route.target)) > 1

    def walk(self, route: Route, steps: Steps | None) -> _Walk | None:
        """Where a repair leads, or `None` unless every branch gets round the failed link."""
        if steps is None:
            return None
        links, cost = set(), 0
        for start, step in self._with_starts(route.source, steps):
            end, reached, waiting = self._after(step), {start: cost}, [start]
            while waiting:
                node = waiting.pop()
                hops = self._next_hops(node, step) if isinstance(step, int) else [step]
                for hop in hops:
                    leaving, onward = self._by_name[node, hop[0]], self._after(hop)
                    links |= {leaving.link, self._by_address[hop[1]].link}
                    if onward not in reached:
                        reached[onward] = reached[node] + self._ports[leaving].metric
                        waiting += [onward] * (onward != end)
            if end not in reached:
                return None
            cost = reached[end]
        return None if route.link in links else _Walk(frozenset(links), cost)

    def compare(self, route: Route, planned: Steps | None) -> tuple[str, bool]:
        """How the two repairs compare, and whether Wayplan's is sound."""
        computed = self.computed(route)
        ours, theirs = self.walk(route, planned), self.walk(route, computed)
        if planned is None:
            return ("Wayplan has none", False) if theirs else ("neither has one", True)
        if ours is None:
            return "Wayplan's does not get round the link", False
        if computed is None and self._backups(route):
            return "FRR's has a label that its reader does not know", True
        if computed is None:
            return "FRR uses ECMP" if self.has_equal_cost_hop(route) else "FRR has none", True
        if theirs is None:
            return "FRR's does not get round the link", True
        if theirs.cost < ours.cost and self._routers[route.source].ti_lfa == "link":
            return "Wayplan's is longer", False
        if list(self._with_starts(route.source, planned)) == list(
            self._with_starts(route.source, computed)
        ):
            return SAME, True
        return "the same path" if ours.links == theirs.links else "another path", True


def _undelivered(lab: Lab, judge: _Judge, planned: dict[Route, Steps | None]) -> set[Route]:
    """The repairs that lose packets. FRR installs none, so each gets a kernel route of its own."""
    flows, commands = {}, defaultdict(list)
    for route, steps in planned.items():
        if steps is None or isinstance(steps[0], int):
            continue
        table, (interface, neighbour) = _FIRST_TABLE + route.link, steps[0]
        address = lab.topology.routers[route.target].loopback
        stack = "/".join(map(str, judge.labels(route.source, steps)))
        push = f"encap mpls {stack}" if stack else ""
        commands[route.source].append(
            f"route replace {address}/32 table {table} {push} via {neighbour} dev {interface}"
        )
        flows[route] = Flow(route.source, address, _PACKETS_PER_REPAIR, table)
    for node, table in {(flow.source, flow.mark) for flow in flows.values()}:
        commands[node].append(f"rule add fwmark {table} lookup {table}")
    for node, batch in commands.items():
        lab.routers[node].sandbox.ip(batch)
    arrivals = send(lab.routers, list(flows.values()), lab.check_stopped)
    return {
        route for route, count in zip(flows, arrivals, strict=True) if count < _PACKETS_PER_REPAIR
    }


def compare_repairs(lab: Lab, *, patience: float) -> list[RepairCheck]:
    """Check every route that can have a repair, in a lab that has labels and nothing failed."""
    if all(router.ti_lfa == "off" for router in lab.topology.routers.values()):
        return []
    plan, planned = lab.plan, _planned_repairs(lab)

    def is_complete(tables: dict[int, _Tables]) -> bool:
        judge = _Judge(lab, tables)
        results = (judge.compare(route, steps) for route, steps in planned.items())
        return all(sound and result != "FRR has none" for result, sound in results)

    judge = _Judge(lab, lab.settled(lambda: lab.on_each(_read_tables), is_complete, patience))
    undelivered = _undelivered(lab, judge, planned) if kernel_has_mpls() else set()
    return [
        RepairCheck(
            plan.node(route.source).name,
            plan.node(route.target).name,
            plan.link(route.link).name,
            judge.describe(route.source, steps),
            judge.describe(route.source, judge.computed(route)),
            *(
                ("Wayplan's loses packets", False)
                if route in undelivered
                else judge.compare(route, steps)
            ),
        )
        for route, steps in planned.items()
        if steps or judge.walk(route, judge.computed(route))
    ]
