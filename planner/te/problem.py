"""A plan and the options as arrays, and the way from an answer back to a plan."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.model import NO_FAILURE, Failure, InputError, Plan, areas, edits
from planner.model.limits import MAX_OSPF_COST
from planner.routing import Routes, network_of, route
from planner.routing.arrays import (
    UNREACHABLE,
    DemandArrays,
    Flags,
    Floats,
    Forwarding,
    Indexes,
    Integers,
)
from planner.routing.compile import core_count
from planner.routing.forwarding import build_forwarding, flat_distances
from planner.routing.legs import DELIVERED
from planner.routing.shortest_paths import fill_rows
from planner.te.lists import segment_lists, with_room
from planner.te.lower_bound import LARGE, is_huge
from planner.te.options import Options
from planner.te.relaxation import fixed_demands
from planner.te.uncertain import Alternatives, named, with_matrices

ROUTING_PACE = 4e-8  # seconds per destination and arc
ROUNDING = 1e-9
"""The relative difference between two sums of the same numbers that means nothing."""


class Setting(NamedTuple):
    """An answer: the metrics, and segment lists in the layout of `Problem.traffic`."""

    metric: Integers
    weight: Floats
    segments: Indexes
    drift: Floats  # per demand; 0 where its lists are the original ones


class Case(NamedTuple):
    """A traffic matrix, and what has failed beyond what is down in every case."""

    matrix: str
    failure: Failure = NO_FAILURE


def routing_seconds(plan: Plan, lists: int) -> float:
    """Roughly how long routing everything afresh takes, which time is shared out by."""
    shared = len(plan.nodes) >= LARGE and core_count() > 1
    return 1e-3 + ROUTING_PACE * (len(plan.nodes) * 2 * len(plan.links) + lists) / (1 + shared)


def least_seconds(plan: Plan) -> int:
    """About the shortest time in which a search gets anywhere on this plan."""
    return 10 * round(4.8 * routing_seconds(plan, len(plan.demands)))


class Problem:
    """What may change in a plan, and within which limits."""

    def __init__(self, plan: Plan, options: Options, others: Alternatives | None = None) -> None:
        self.given, self.others = plan, others or Alternatives()
        if held := named(plan, self.others.held):
            plan = with_matrices(plan, {**plan.demands.matrices, **held})
        self.plan, self.options = plan, options
        self.network = network = network_of(plan)
        self.matrices = tuple(dict.fromkeys([plan.demands.active_matrix, *options.matrices, *held]))
        self.rates = {name: plan.demands.rates(name) for name in self.matrices}
        self.down = options.failure_in(plan)
        self.routes = route(network, network.mask(self.down))
        self.max_waypoints = options.waypoints_in(plan)
        self.keeps_metrics = False  # if set, searches share the plan's routes
        self.is_cautious = (
            options.max_waypoints is None and not plan.export_settings.path_monitoring
        )
        is_drained = np.array([node.drained for node in plan.nodes], bool)
        unlocked = np.array([not link.locked for link in plan.links], bool).repeat(2)
        in_service = self.routes.mask.arc_up & ~network.costed_out & ~is_drained[network.tail]
        self.free_arcs: Flags = in_service & unlocked & ~network.is_lan[network.tail]
        self.lowest, self.highest = self._metric_range()
        self._has_labels = np.array([node.router.segment_routing for node in plan.nodes], bool)
        self.is_waypoint: Flags = network.transit & ~network.is_lan & ~is_drained
        self.is_waypoint &= self._has_labels & self.routes.mask.node_up
        self.banned: Flags = np.zeros((0, network.node_count), bool)  # see `Policies`
        self.most_waypoints = self._most_waypoints()
        # The demands that need more than a look at the shortest paths to their target.
        self.has_lists: Flags = np.diff(network.traffic.path_start) > 0
        self.has_lists |= network.traffic.target >= network.node_count
        self.traffic = with_room(network.traffic, self.most_waypoints, options.split)
        drift = np.zeros(len(plan.demands))
        self.start = Setting(network.metric, self.traffic.weight, self.traffic.segments, drift)

    @property
    def routing_seconds(self) -> float:
        return routing_seconds(self.plan, len(self.start.weight))

    @property
    def table_entries(self) -> int:
        """The size of one case's tables in a search."""
        return len(self.network.target_ids) * len(self.routes.forwarding.graph.is_lan)

    @cached_property
    def is_regular(self) -> bool:
        """Whether all links work both ways for all traffic, so no one waypoint is a risk."""
        network, arc_up = self.network, self.routes.mask.arc_up
        return bool(
            (network.graph.cost < UNREACHABLE).all()
            and (arc_up[::2] == arc_up[1::2]).all()
            and network.transit.all()
            and not (network.has_areas or network.exits)
        )

    def _metric_range(self) -> tuple[int, int]:
        """The range asked for, within what every router that may change can advertise."""
        network, plan = self.network, self.plan
        widest = max(MAX_OSPF_COST, int(network.metric[self.free_arcs].max(initial=0)))
        lowest, highest = map(int, self.options.metric_range or (1, widest))
        routers = (plan.nodes[row] for row in np.unique(network.tail[self.free_arcs]))
        limit = min((areas.highest_usual_metric(plan, each) for each in routers), default=highest)
        if lowest > limit:
            raise InputError(f"the lowest metric is {lowest:,}, but here metrics end at {limit:,}")
        return lowest, min(highest, limit)

    def _most_waypoints(self) -> Indexes:
        """Per demand; -1 for one whose lists must stay as they are."""
        traffic, most = self.network.traffic, self.max_waypoints
        # The target takes a label too.
        by_node = [min((node.max_labels or most + 1) - 1, most) for node in self.plan.nodes]
        movable = (self.routes.status == DELIVERED) & ~fixed_demands(self.network)
        movable &= (traffic.source != traffic.target) & np.any(list(self.rates.values()), axis=0)
        has_labels = np.append(self._has_labels, np.ones(len(self.network.exits), bool))
        movable &= has_labels[traffic.source] & has_labels[traffic.target]
        return np.where(movable, np.array(by_node, int)[traffic.source], -1).astype(np.int32)

    def ban(self, setting: Setting, demands: Indexes) -> None:
        """Rule out the waypoints that these demands have, for all traffic to their targets."""
        banned = np.zeros((len(self.network.target_ids), self.network.node_count), bool)
        banned[: len(self.banned)] = self.banned
        for demand in demands.tolist():
            stops = setting.segments[self._places_of(demand)[1]]
            is_node = (stops >= 0) & (stops < self.network.node_count)
            banned[self.traffic.target[demand], stops[is_node]] = True
        self.banned = banned

    def _places_of(self, demand: int) -> tuple[slice, slice]:
        """Where a demand's weights are in a setting, and where its segments."""
        first, last = self.traffic.path_start[demand : demand + 2]
        return slice(first, last), slice(*self.traffic.segment_start[[first, last]])

    def reverted(self, setting: Setting, demands: Indexes) -> Setting:
        """A setting in which these demands have their original lists again."""
        setting = Setting._make(part.copy() for part in setting)
        for lists, segments in map(self._places_of, demands.tolist()):
            setting.weight[lists] = self.start.weight[lists]
            setting.segments[segments] = self.start.segments[segments]
        setting.drift[demands] = 0
        return setting

    @cached_property
    def wanted_delays(self) -> Floats:
        """Per demand, the tightest of its own and the general limits, in ms."""
        demands, options = self.plan.demands, self.options
        limit = np.full(len(demands), options.max_delay_ms or np.inf, float)
        stretch = np.full(len(demands), options.max_stretch or np.inf, float)
        for row, steering in zip(
            demands.rows(demands.steering), demands.steering.values(), strict=True
        ):
            if steering.max_delay_ms is not None:
                limit[row] = min(limit[row], steering.max_delay_ms)
            stretch[row] = min(stretch[row], steering.max_stretch or np.inf)
        if len(rows := np.flatnonzero(stretch < np.inf)):
            limit[rows] = np.minimum(limit[rows], stretch[rows] * self._shortest_delays()[rows])
        return limit * (1 + ROUNDING)

    def _shortest_delays(self) -> Floats:
        network = self.network
        tick = max(float(network.delay.sum()), 1e-9) / 2**40
        cost = np.where(network.present, np.floor(network.delay / tick) + 1, UNREACHABLE)
        traffic = network.traffic
        ticks = flat_distances(network, cost.astype(np.int64))[traffic.target, traffic.source]
        return np.asarray(ticks * tick, np.float64)

    @cached_property
    def delay_limits(self) -> Floats:
        """`wanted_delays`, except that a demand that is over its limit already may stay as slow."""
        if np.isinf(self.wanted_delays).all():
            return self.wanted_delays
        return np.fmax(self.wanted_delays, self.routes.delays * (1 + ROUNDING))

    def traffic_of(self, setting: Setting) -> DemandArrays:
        return self.traffic._replace(weight=setting.weight, segments=setting.segments)

    @cached_property
    def forwarding(self) -> Forwarding:
        """The plan's routes to every destination. They are shared, so never write to them."""
        network, forwarding = self.network, self.routes.forwarding
        missing = np.setdiff1d(
            np.arange(len(network.target_ids)), network.ends_of_legs(network.traffic)
        )
        fill_rows(forwarding, missing.astype(np.int32))
        return forwarding

    @property
    def is_huge(self) -> bool:
        return is_huge(self.routes)

    def routes_of(self, setting: Setting, failure: Failure = NO_FAILURE) -> Routes:
        """Where traffic goes under a setting, with the routes to every destination."""
        network = self.network
        mask = network.mask(self.down | failure) if failure else self.routes.mask
        if failure or not np.array_equal(setting.metric, network.metric):
            forwarding = build_forwarding(network, mask, metric=setting.metric)
        else:
            forwarding = self.forwarding
        return Routes.over(network, mask, forwarding, self.traffic_of(setting))

    def changes(self, setting: Setting) -> tuple[int, int]:
        """How many metrics and how many demands' lists differ from the plan's."""
        changed_metrics = np.count_nonzero(setting.metric != self.start.metric)
        return int(changed_metrics), int(np.count_nonzero(setting.drift))

    def keeps_limits(self, setting: Setting) -> bool:
        """Whether a setting that no search has watched over keeps the caps and the delays.

        Nor may it lose more traffic, or put more on a link that is costed out.
        """
        caps = self.options.max_metric_changes, self.options.max_policies
        for count, cap in zip(self.changes(setting), caps, strict=True):
            if cap is not None and count > cap:
                return False
        costed_out, has_limits = self.network.costed_out, np.isfinite(self.delay_limits).any()
        if not (has_limits or costed_out.any() or self.routes.forwarding.dead_end.any()):
            return True
        routes = self.routes_of(setting)
        for matrix, rates in self.rates.items():
            before, after = (
                np.append(each.load_of(matrix)[costed_out], each.lost(rates))
                for each in (self.routes, routes)
            )
            if (after > before + ROUNDING * rates.sum()).any():
                return False
        return not (has_limits and (routes.delays > self.delay_limits).any())

    def with_metrics(self, wanted: Floats | Integers) -> Setting:
        """The start, with these metrics wherever locks, the range and symmetry allow."""
        metric = np.where(self.free_arcs, wanted, 0)
        if self.options.symmetric:
            metric = metric.reshape(-1, 2).max(axis=1).repeat(2)
        metric = np.clip(np.rint(metric), self.lowest, self.highest).astype(np.int64)
        return self.start._replace(metric=np.where(self.free_arcs, metric, self.start.metric))

    def plan_of(self, setting: Setting) -> Plan:
        """The plan with a setting's changes, and all else as it was."""
        plan, changed = self.plan, setting.metric != self.start.metric
        links = {}
        for row in np.unique(np.flatnonzero(changed) // 2).tolist():
            metric = tuple(
                int(setting.metric[2 * row + side]) if changed[2 * row + side] else old
                for side, old in enumerate(plan.links[row].metric)
            )
            links[plan.links[row].id] = {"metric": metric}
        traffic = self.traffic_of(setting)
        demands = {
            int(plan.demands.ids[row]): {"paths": segment_lists(self.network, traffic, row)}
            for row in np.flatnonzero(setting.drift).tolist()
        }
        plan = edits.update_links(plan, links) if links else plan
        return edits.update_demands(plan, demands) if demands else plan
