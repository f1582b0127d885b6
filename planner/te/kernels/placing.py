"""Finding a good segment list for a demand that has been taken off the network.

The cheapest path under the penalty suggests waypoints, chance suggests more, and the true effect
of each list decides.
"""

from typing import NamedTuple

import numpy as np

from planner.routing.arrays import UNREACHABLE, Flags, Graph, Indexes, Integers
from planner.routing.compile import as_int, part
from planner.routing.ecmp import next_hops
from planner.routing.shortest_paths import distances_to, leads_on
from planner.te.kernels.aim import Aim, penalty
from planner.te.kernels.chance import below, chance
from planner.te.kernels.drafts import (
    NO_LIST,
    ORIGINAL,
    Group,
    Periods,
    Probe,
    changes_into,
    cost_of_draft,
    note_losses,
    read_list,
    write_list,
)
from planner.te.kernels.segment_lists import may_visit
from planner.te.kernels.state import State, select

WAYPOINT_FEE = 0.2
"""What each waypoint costs, as a share of the fee for a change."""
TYPICAL_COST = 1000.0  # of an arc that adds no penalty
SET_ATTEMPTS = 7  # the lists that are tried before chance takes over


class Placing(NamedTuple):
    """All that placing a demand needs beside the state."""

    aim: Aim
    probe: Probe
    periods: Periods
    graph: Graph  # one flat area, whose costs are scratch space
    per_metric: float  # `TYPICAL_COST` over the typical metric
    distance: Integers
    order: Indexes
    heap: Integers
    path: Indexes  # the arcs of the cheapest path
    is_waypoint: Flags
    waypoints: Indexes
    stops: Indexes  # the list on trial
    best: Indexes


@part
def _price_arcs(state: State, placing: Placing, group: Group, unit: float) -> None:
    """An arc costs its metric, and as much again as a typical one for each `unit` of penalty."""
    loads, aim, cost = state.loads, placing.aim, placing.graph.cost
    dearest = 2.0**45 / len(placing.distance)
    for arc in range(len(cost)):
        cost[arc] = 1 + as_int(min(state.metrics.value[arc] * placing.per_metric, dearest))
    for demand in range(group[0], group[1], placing.periods.stride):
        for case in range(len(state.cases.cost)):
            rate = state.policies.rates[case, demand]
            for arc in range(len(cost) if rate else 0):
                cell = case * len(cost) + arc
                load = loads.load[cell] + loads.change[cell]
                added = penalty(aim, cell, load + rate) - penalty(aim, cell, load)
                price = cost[arc] + added * TYPICAL_COST / unit if loads.ceiling[cell] else dearest
                cost[arc] = as_int(min(price, dearest))
            loads.tally.work += len(cost) // 8 if rate else 0
    for arc in range(len(cost)):
        if not state.cases.forwarding.arc_up[arc]:
            cost[arc] = UNREACHABLE


@part
def _cheapest_path(state: State, placing: Placing, group: Group, unit: float) -> int:
    """Write the path in the selected case to `placing.path`, and return its length."""
    graph, distance, traffic = placing.graph, placing.distance, state.policies.traffic
    seeds, node, length = state.cases.forwarding.destinations, as_int(traffic.source[group[0]]), 0
    target = traffic.target[group[0]]
    placing.path[0] = target if target < len(distance) else seeds.vertex[seeds.start[target]]
    _price_arcs(state, placing, group, unit)
    distances_to(graph, placing.path[:1], distance, placing.order, placing.heap)
    state.loads.tally.work += 2 * len(distance)
    while 0 < distance[node] < UNREACHABLE:
        for arc in graph.out_arcs[graph.out_start[node] : graph.out_start[node + 1]]:
            if leads_on(graph, distance, node, as_int(arc)):
                placing.path[length] = arc
        node = as_int(graph.head[placing.path[length]])
        length += 1
    return length


@part
def _is_followed(state: State, placing: Placing, first: int, last: int, alone: bool) -> bool:
    """Whether the IGP takes this stretch of the path, and if `alone` no other."""
    forwarding, found, graph = state.cases.forwarding, state.wave.arc, placing.graph
    distance = forwarding.distance[graph.head[placing.path[last]]]
    for arc in placing.path[first : last + 1]:
        hops = next_hops(forwarding, distance, as_int(graph.tail[arc]), found, 0)
        taken = False
        for hop in range(hops):
            taken |= forwarding.hops.carrier[found[hop]] == arc
        if not taken or (alone and hops > 1):
            return False
    return True


@part
def _encode(state: State, placing: Placing, length: int, most: int, alone: bool) -> int:
    """The waypoints that make traffic follow the path, or as many of them as there is room for."""
    first, count, stops = 0, 0, placing.stops
    while first < length:
        last = first
        while last + 1 < length and _is_followed(state, placing, first, last + 1, alone):
            last += 1
        first, node = last + 1, placing.graph.head[placing.path[last]]
        if first < length and placing.is_waypoint[node]:
            stops[count] = node
            count += 1
            if count > most:
                count = _remove(stops, count, below(count))
    return count


@part
def _remove(stops: Indexes, count: int, place: int) -> int:
    for index in range(place, count - 1):
        stops[index] = stops[index + 1]
    return count - 1


@part
def _any_waypoint(placing: Placing, length: int) -> int:
    """A node of the cheapest path, a neighbour of one, or any other."""
    graph = placing.graph
    if length and chance(0.6):
        node = graph.tail[placing.path[below(length)]]
        if chance(0.4):
            first, last = graph.out_start[node], graph.out_start[node + 1]
            node = graph.head[graph.out_arcs[first + below(as_int(last - first))]]
        if placing.is_waypoint[node]:
            return as_int(node)
    return as_int(placing.waypoints[below(len(placing.waypoints))])


@part
def _vary(placing: Placing, count: int, length: int, most: int) -> int:
    """Drop, add or replace a waypoint of the list on trial."""
    stops, place = placing.stops, below(count + 1)
    if count and (count == most or chance(0.5)):
        place = below(count)
        count = _remove(stops, count, place)
        if count and chance(0.25):
            return count
    for index in range(count, place, -1):
        stops[index] = stops[index - 1]
    stops[place] = _any_waypoint(placing, length)
    return count + 1


@part
def _suggest(
    state: State, placing: Placing, group: Group, case: int, attempt: int, length: int, best: int
) -> int:
    """Write a list to try to `placing.stops`, and return its length."""
    policies, stride = state.policies, placing.periods.stride
    most = as_int(policies.most_waypoints[group[0]])
    if attempt == 0:
        return as_int(ORIGINAL)
    if attempt == 1:
        return best if best >= 0 else as_int(NO_LIST)
    if attempt < 4:
        neighbour = group[0] - stride if attempt == 2 else group[1]
        exists = 0 <= neighbour < len(policies.drift)
        return read_list(policies, neighbour, placing.stops) if exists else as_int(NO_LIST)
    if attempt == 4:
        return 0
    if most == 0 or len(placing.waypoints) == 0:
        return as_int(NO_LIST)
    if attempt < SET_ATTEMPTS:
        select(state.cases, case)
        return _encode(state, placing, length, most, attempt == 5)
    count = 0 if chance(0.3) else max(best, 0)
    for index in range(count):
        placing.stops[index] = placing.best[index]
    count = _vary(placing, count, length, most)
    return _vary(placing, count, length, most) if most > 1 and chance(0.2) else count


@part
def _fees(state: State, placing: Placing, group: Group, count: int) -> float:
    """The changes that a group's draft makes at both its ends; infinite if they pass a limit."""
    periods, total = placing.periods, WAYPOINT_FEE * max(count, 0)
    for demand in group:
        if demand < len(state.policies.drift):
            changes, period = (
                changes_into(state.policies, periods, demand),
                demand // periods.stride,
            )
            fits = periods.changes[period] + changes <= periods.most_changes[period]
            total += changes if fits else np.inf
    return total


@part
def best_list(
    state: State, placing: Placing, group: Group, case: int, tries: int, fee: float, beat: float
) -> tuple[int, float]:
    """Draft the best list found, which is also left in `placing.best`. Returns its length and cost.

    The group is off the network, and `periods.changes` leaves it out. If no list costs less than
    `beat`, the length is `NO_LIST` and the draft is arbitrary.
    """
    policies, stride, aim = state.policies, placing.periods.stride, placing.aim
    for demand in range(group[0], group[1], stride):
        note_losses(state, placing.probe, demand)
    present = group[0] + stride * below((group[1] - group[0]) // stride)
    lead, best = read_list(policies, present, placing.best), as_int(NO_LIST)
    for index in range(lead):
        placing.stops[index] = placing.best[index]
    select(state.cases, case)
    unit = aim.hop_price * 10 ** (4 * np.random.random())
    length = _cheapest_path(state, placing, group, unit) if tries else 0
    for attempt in range(SET_ATTEMPTS + tries if tries else 5):
        count = _suggest(state, placing, group, case, attempt, length, lead)
        if count == NO_LIST or not may_visit(state, group[0], placing.stops[: max(count, 0)]):
            continue
        for demand in range(group[0], group[1], stride):
            write_list(policies, demand, placing.stops, count)
        cost = fee * _fees(state, placing, group, count)
        if cost < beat:
            cost = cost_of_draft(state, aim, placing.probe, group, stride, cost, beat)
        if cost < beat:
            beat, best, lead = cost, count, count if attempt else lead
            for index in range(count):
                placing.best[index] = placing.stops[index]
    state.loads.tally.moves += 1
    for demand in range(group[0], group[1] if best != NO_LIST else 0, stride):
        write_list(policies, demand, placing.best, best)
    return best, beat
