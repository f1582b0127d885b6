"""The kernel of a sweep: each case changes a copy of the starting state, and then restores it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.failures.cases import NO_CASE
from planner.routing.areas import border_cost
from planner.routing.arrays import (
    UNREACHABLE,
    DemandArrays,
    Flags,
    Floats,
    Forwarding,
    Indexes,
    Integers,
    Legs,
    Lists,
)
from planner.routing.compile import as_int, inline_part, inner_kernel, part
from planner.routing.ecmp import sum_along
from planner.routing.legs import DELIVERED, ENDPOINT_DOWN, longest_list, resolve
from planner.routing.queues import NODE_BITS, NODE_MASK
from planner.routing.repair import is_affected, note_change
from planner.routing.rerouting import (
    Offered,
    Scratch,
    list_legs,
    reroute,
    reroute_in_place,
    swap_legs,
)

NOISE = 1e-9
"""Relative differences below this come from rounding, and make no case worse than another."""


class Outcomes(NamedTuple):
    """What some cases do, in Mbit/s."""

    load: Floats  # [case, arc, matrix]
    lost: Floats  # [case, matrix]
    endpoint_down: Floats  # [case, matrix]
    capacity: Floats  # [case, arc]

    @property
    def utilization(self) -> Floats:
        """[case, arc]: the highest over the matrices."""
        return np.asarray(self.load.max(axis=2) / self.capacity)


class DemandTally(NamedTuple):
    """Per demand, what the cases so far did to it."""

    delay: Floats  # the longest, in ms
    delay_cause: Integers
    outage: Floats  # the sum of the probabilities of the cases in which it loses traffic

    @classmethod
    def empty(cls, count: int) -> "DemandTally":
        return cls(np.zeros(count), np.full(count, NO_CASE), np.zeros(count))


class Start(NamedTuple):
    """The state that every case starts from, and who is affected by what in it."""

    forwarding: Forwarding
    destinations: Indexes
    level1_arc: Indexes  # per direction of a link, its second arc in the graph, or -1
    delay: Floats  # per arc
    slowest: Floats  # [destination, vertex]: the delay of its slowest path
    traffic: DemandArrays
    offered: Offered
    first_leg: Indexes  # per demand, and one more
    status: NDArray[np.int8]
    lost_share: Floats
    is_plain: Flags  # per demand: it has one leg, from its source to a node
    is_simple: Flags  # per destination: `reroute_in_place` applies, and only plain demands go there
    demands_by_element: Lists  # by link segment, and from the count of arcs on by endpoint
    unpredictable: Indexes  # demands that a case may change without touching their legs


class Workspace(NamedTuple):
    """One thread's copy of the starting state. `is_touched` is all false between cases."""

    forwarding: Forwarding
    slowest: Floats
    scratch: Scratch
    legs: Legs  # of one demand
    is_touched: Flags
    touched: Indexes  # the demands that may have other legs
    cells: Integers  # to restore, as `destination << NODE_BITS | vertex`


class Batch(NamedTuple):
    """Some cases. What each takes down is listed as arcs, and from their count on as nodes."""

    numbers: Integers
    probabilities: Floats
    down: Lists


@inline_part
def _touch(work: Workspace, touched: int, demand: int) -> int:
    if work.is_touched[demand]:
        return touched
    work.is_touched[demand], work.touched[touched] = True, demand
    return touched + 1


@inline_part
def _note_delay(tally: DemandTally, demand: int, delay: float, case: int) -> None:
    if delay > tally.delay[demand] * (1 + NOISE):
        tally.delay[demand], tally.delay_cause[demand] = delay, case


@part
def _take_down(start: Start, work: Workspace, down: Indexes) -> tuple[int, int]:
    """Returns how many arcs of the graph have changed, and how many demands are touched so far."""
    after, mending, users = work.forwarding, work.scratch.mending, start.demands_by_element
    changes = touched = 0
    for element in down:
        if element >= len(after.arc_up):
            after.node_up[element - len(after.arc_up)] = False
        else:
            after.arc_up[element] = False
            for arc in (as_int(element), as_int(start.level1_arc[element])):
                if arc >= 0:
                    changes = note_change(after.graph, mending, changes, arc, UNREACHABLE)
        for demand in users.items[users.start[element] : users.start[element + 1]]:
            touched = _touch(work, touched, as_int(demand))
    for place in range(len(after.borders.arc)):
        arc, cost = as_int(after.borders.arc[place]), border_cost(after, place)
        changes = note_change(after.graph, mending, changes, arc, cost)
    for demand in start.unpredictable:
        touched = _touch(work, touched, as_int(demand))
    return changes, touched


@part
def _reroute_rows(
    start: Start,
    work: Workspace,
    changes: int,
    touched: int,
    case: int,
    load: Floats,
    tally: DemandTally,
) -> tuple[int, int]:
    """Returns how many cells have changed, and how many demands are touched."""
    before, after, scratch = start.forwarding, work.forwarding, work.scratch
    legs, cells = start.offered.legs, 0
    for each in start.destinations:
        row = as_int(each)
        distance, slowest = after.distance[row], work.slowest[row]
        if not is_affected(after.graph, distance, scratch.mending, changes):
            continue
        if start.is_simple[row] and reroute_in_place(
            before, after, row, changes, start.offered, scratch, load
        ):
            continue  # paths were only taken away, so no demand is slower
        marked = reroute(before, after, row, changes, start.offered, scratch, load)
        behind = scratch.mending.marked[:marked]
        worst = True
        sum_along(after, distance, behind, start.delay, worst, -np.inf, slowest, scratch.wave)
        is_sure, harmed = not (before.dead_end[row] or after.dead_end[row]), 0
        for vertex in behind:
            work.cells[cells], behind[harmed] = row << NODE_BITS | vertex, vertex
            cells += 1
            harmed += not (is_sure and 0 <= slowest[vertex] <= start.slowest[row, vertex])
        moved = list_legs(start.offered, row, behind[:harmed], scratch.moved)
        for leg in scratch.moved[:moved]:
            demand, delay = as_int(legs.demand[leg]), slowest[legs.start[leg]]
            if is_sure and start.is_plain[demand] and delay >= 0:
                _note_delay(tally, demand, delay, case)
            else:
                touched = _touch(work, touched, demand)
    return cells, touched


@part
def _resolve_again(
    start: Start,
    work: Workspace,
    demand: int,
    batch: Batch,
    row: int,
    outcomes: Outcomes,
    tally: DemandTally,
) -> None:
    after, rates, zero = work.forwarding, start.offered.rates, 0
    count, status, lost = resolve(after, start.traffic, demand, work.scratch.wave, work.legs, zero)
    old = as_int(start.first_leg[demand]), as_int(start.first_leg[demand + 1])
    swap_legs(after, start.offered, old, work.legs, (zero, count), work.scratch, outcomes.load[row])
    delay = longest_list(work.legs, count, start.delay, work.slowest)
    _note_delay(tally, demand, delay, batch.numbers[row])
    if start.status[demand] == DELIVERED != status:
        tally.outage[demand] += batch.probabilities[row]
    goes_down = status == ENDPOINT_DOWN != start.status[demand]
    for matrix in range(rates.shape[1]):
        outcomes.lost[row, matrix] += rates[demand, matrix] * (lost - start.lost_share[demand])
        outcomes.endpoint_down[row, matrix] += rates[demand, matrix] * goes_down


@part
def _restore(start: Start, work: Workspace, down: Indexes, changes: int, cells: int) -> None:
    before, after, mending = start.forwarding, work.forwarding, work.scratch.mending
    for element in down:
        node = element - len(after.arc_up)
        if node >= 0:
            after.node_up[node] = before.node_up[node]
        else:
            after.arc_up[element] = before.arc_up[element]
    for place in range(changes):
        after.graph.cost[mending.changed[place]] = mending.old_cost[place]
    for cell in work.cells[:cells]:
        row, vertex = cell >> NODE_BITS, cell & NODE_MASK
        after.distance[row, vertex] = before.distance[row, vertex]
        after.dead_end[row] = before.dead_end[row]
        work.slowest[row, vertex] = start.slowest[row, vertex]


@inner_kernel
def route_cases(
    start: Start, work: Workspace, batch: Batch, outcomes: Outcomes, tally: DemandTally
) -> None:
    """Turn each row of `found` from the outcome of the starting state into that of a case."""
    for row, case in enumerate(batch.numbers):
        down = batch.down.items[batch.down.start[row] : batch.down.start[row + 1]]
        changes, touched = _take_down(start, work, down)
        load = outcomes.load[row]
        cells, touched = _reroute_rows(start, work, changes, touched, case, load, tally)
        for demand in work.touched[:touched]:
            work.is_touched[demand] = False
            _resolve_again(start, work, as_int(demand), batch, row, outcomes, tally)
        _restore(start, work, down, changes, cells)
