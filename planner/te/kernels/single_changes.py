"""Trying every single change, for the peak that it gives."""

import numpy as np

from planner.routing.arrays import COST_MASK, UNREACHABLE, Indexes, Integers
from planner.routing.compile import as_int, inner_kernel, part
from planner.routing.repair import Mending, is_affected, note_change, repair
from planner.te.kernels.aim import Aim, peak_of
from planner.te.kernels.drafts import (
    NO_LIST,
    ORIGINAL,
    cost_of_draft,
    keep_draft,
    note_losses,
    send_draft,
    write_list,
)
from planner.te.kernels.metric_pool import Pool, try_metric
from planner.te.kernels.objective import discard_trial, reset_weights
from planner.te.kernels.placing import Placing
from planner.te.kernels.segment_lists import copy_lists, may_visit
from planner.te.kernels.state import Cases, Metrics, State, select

VALUE_BITS = 25
LOWER = 1 - 1e-9


@inner_kernel
def list_ties(
    cases: Cases, metrics: Metrics, mending: Mending, arcs: Indexes, row: Integers, found: Integers
) -> tuple[int, int]:
    """List the metrics at which an arc ties with another path, as `arc << VALUE_BITS | value`.

    A distance rises with the metric up to such a tie and no farther, so the distances at the two
    ends of the range give them all. Some are listed twice. Returns how many arcs there was room
    for, and how many values they have.
    """
    count = 0
    for done in range(len(arcs)):
        arc, first = as_int(arcs[done]), count
        value = metrics.value[arc]
        for turn in range(2 * len(cases.cost)):
            forwarding, end = (
                select(cases, turn // 2),
                metrics.highest if turn % 2 else metrics.lowest,
            )
            graph, changes = forwarding.graph, 0
            for each in (arc, as_int(metrics.twin[arc])):
                if each >= 0 and graph.cost[each] < UNREACHABLE:
                    cost = graph.cost[each] + 2 * (end - value)
                    changes = note_change(graph, mending, changes, each, cost)
            for destination in range(len(forwarding.distance)):
                distance = forwarding.distance[destination]
                if not is_affected(graph, distance, mending, changes):
                    continue
                for vertex in range(len(row)):
                    row[vertex] = distance[vertex]
                repair(forwarding, row, mending, changes)
                for vertex in range(len(row)):
                    moved = ((row[vertex] & COST_MASK) - (distance[vertex] & COST_MASK)) // 2
                    tie = value + moved if end > value else end - moved
                    is_new = moved != 0 and 0 < tie < 1 << VALUE_BITS and count < len(found)
                    for earlier in range(max(first, count - 16), count if is_new else 0):
                        is_new &= found[earlier] != arc << VALUE_BITS | tie
                    if is_new:
                        found[count] = arc << VALUE_BITS | tie
                        count += 1
            for place in range(changes):
                graph.cost[mending.changed[place]] = mending.old_cost[place]
        if count == len(found):
            return max(done, 1), count
    return len(arcs), count


@inner_kernel
def try_metrics(
    state: State, aim: Aim, pool: Pool, changes: Integers, beat: float, keep: bool
) -> tuple[int, float]:
    """Of changes as `list_ties` writes them, the place of that with the lowest peak, and the peak.

    The place is -1 if none is under `beat`. With `keep`, the first that is gets made.
    """
    best = -1
    reset_weights(state.loads)
    for place in range(len(changes)):
        arc, value = changes[place] >> VALUE_BITS, changes[place] & (1 << VALUE_BITS) - 1
        peak, _ = try_metric(state, aim, pool, arc, value, beat, keep)
        if peak < beat:
            best, beat = place, peak * LOWER
            if keep:
                break
    return best, beat


@part
def _lowest_list(
    state: State, placing: Placing, demand: int, lists: int, beat: float
) -> tuple[int, float]:
    """Try a demand's first so many lists: none, each one waypoint, each two, and so on."""
    policies, stops, waypoints, best = state.policies, placing.stops, placing.waypoints, NO_LIST
    group, stride = (demand, demand + placing.periods.stride), placing.periods.stride
    note_losses(state, placing.probe, demand)
    send_draft(state, demand, -1.0)
    floor = peak_of(placing.aim, state.loads)
    for number in range(lists if len(waypoints) else 1):
        length, rest = 0, number
        while rest > 0:
            rest, digit = divmod(rest - 1, len(waypoints))
            stops[length] = waypoints[digit]
            length += 1
        if floor >= beat or length > policies.most_waypoints[demand]:
            break
        if may_visit(state, demand, stops[:length]):
            write_list(policies, demand, stops, length)
            peak = cost_of_draft(state, placing.aim, placing.probe, group, stride, floor, beat)
            if peak < beat:
                best, beat = length, peak * LOWER
                for index in range(length):
                    placing.best[index] = stops[index]
    discard_trial(state.loads)
    copy_lists(policies.traffic, policies.draft, demand)
    return best, beat


@inner_kernel
def try_lists(
    state: State, placing: Placing, demands: Indexes, lists: int, beat: float
) -> tuple[int, int, float]:
    """The demand whose best list gives the lowest peak, that list's length, and the peak.

    The list is in `placing.best`. The demand is -1 if no peak is under `beat`.
    """
    best, length = -1, as_int(NO_LIST)
    for demand in demands:
        found, beat = _lowest_list(state, placing, as_int(demand), lists, beat)
        if found != NO_LIST:
            best, length = demand, found
    return best, length, beat


@inner_kernel
def steer(state: State, placing: Placing, demand: int, length: int) -> bool:
    """Give a demand the list in `placing.best`, unless it breaks a limit. Returns which."""
    policies, stride = state.policies, placing.periods.stride
    reset_weights(state.loads)
    note_losses(state, placing.probe, demand)
    send_draft(state, demand, -1.0)
    write_list(policies, demand, placing.best, length)
    group = demand, demand + stride
    cost = cost_of_draft(state, placing.aim, placing.probe, group, stride, 0.0, np.inf)
    discard_trial(state.loads)
    fits = cost < np.inf and may_visit(state, demand, placing.best[: max(length, 0)])
    if fits or length == ORIGINAL:
        keep_draft(state, demand)
    copy_lists(policies.traffic, policies.draft, demand)
    return fits
