"""Lowering the highest utilisations in turn, by taking demands off and placing them again.

A move is judged only by the cells that it changes, so a link that cannot be helped does not hide
the next. Where a demand lands on a full link, others are pushed off that link in a chain.
"""

from typing import NamedTuple

import numpy as np

from planner.routing.arrays import Indexes, Integers
from planner.routing.compile import as_int, inner_kernel, part
from planner.te.kernels.aim import NEGLIGIBLE, Aim, power
from planner.te.kernels.chance import any_scale, below, chance
from planner.te.kernels.crossers import Crossers, find_crossers
from planner.te.kernels.drafts import (
    NO_LIST,
    Group,
    changes_into,
    keep_draft,
    read_list,
    send_draft,
)
from planner.te.kernels.objective import breaks_ceiling, discard_trial, reset_weights
from planner.te.kernels.placing import WAYPOINT_FEE, Placing, best_list
from planner.te.kernels.segment_lists import copy_lists
from planner.te.kernels.state import Loads, State

FORCE = 1e4  # the weight of a cell that a demand is made to leave
LONGEST_CHAIN = 5


class Repacking(NamedTuple):
    """What the search keeps between calls, and room for one move."""

    crossers: Crossers
    known: Indexes  # [cell, k]: demands that crossed it a while ago
    known_count: Indexes
    uses_left: Indexes  # per cell, before its demands are looked up again
    groups: Integers  # [k, 2]: those that the move has taken off
    changes_before: Integers  # per period


class Round(NamedTuple):
    """The terms of some moves. The fee and the temperature are shares of a utilisation."""

    seed: int
    moves: int
    work: int
    cells: Indexes  # to relieve, each drawn as often as it is listed
    steered: Indexes  # copies that differ from the plan
    switched: Indexes  # copies that differ from the period before, where that is limited
    tidying: float  # the share of moves that simplify a steered demand
    tries: int
    temperature: float
    fee: float


@part
def _crosser(state: State, memory: Repacking, cell: int) -> int:
    """A demand that is likely to load a cell, mostly a large one; -1 for none."""
    if memory.uses_left[cell] <= 0:
        count = find_crossers(state, memory.crossers, cell, 0.9)
        for place in range(count):
            memory.known[cell, place] = memory.crossers.demands[place]
        memory.known_count[cell], memory.uses_left[cell] = count, 6 + count
    memory.uses_left[cell] -= 1
    count = as_int(memory.known_count[cell])
    if count == 0:
        return -1
    return as_int(memory.known[cell, below(count) if chance(0.5) else any_scale(1.0 * count) - 1])


@part
def _group_around(placing: Placing, demand: int, whole: bool) -> Group:
    """A run of periods with this copy in it: all of them, just its own, or some in between."""
    stride, count = placing.periods.stride, len(placing.periods.changes)
    period, base = divmod(demand, stride)
    first, last = 0, count
    if not whole:
        reach = below(4) if count > 2 else 0
        first = below(period + 1) if reach & 1 else period
        last = period + 1 + (below(count - period) if reach & 2 else 0)
    return base + first * stride, base + last * stride


@part
def _take_off(
    state: State, placing: Placing, memory: Repacking, count: int, demand: int, whole: bool
) -> int:
    """Add a demand to the move, unless it is in it already. Returns the number of groups."""
    stride = placing.periods.stride
    for place in range(count):
        if memory.groups[place, 0] % stride == demand % stride:
            return count
    if demand < 0:
        return count
    first, last = _group_around(placing, demand, whole)
    for each in range(first, last, stride):
        send_draft(state, each, -1.0)
    memory.groups[count, 0], memory.groups[count, 1] = first, last
    return count + 1


@part
def _count_changes(state: State, placing: Placing, group: Group, sign: int) -> float:
    """Add a group's changes to those of the periods, or take them away. Returns them as fees."""
    periods, fees = placing.periods, 0.0
    for demand in range(group[0], min(group[1] + 1, len(state.policies.drift)), periods.stride):
        changes = changes_into(state.policies, periods, demand)
        periods.changes[demand // periods.stride] += sign * changes
        fees += changes
        if demand < group[1]:
            length = read_list(state.policies, demand, placing.stops)
            fees += WAYPOINT_FEE * (length + 1) / len(periods.changes)
    return sign * fees


@part
def _place(
    state: State, placing: Placing, group: Group, case: int, tries: int, fee: float
) -> float:
    """Give a group that is off its best list. Returns the fees that it adds; infinite for none."""
    fees = _count_changes(state, placing, group, -1)
    if best_list(state, placing, group, case, tries, fee, np.inf)[0] == NO_LIST:
        return np.inf
    for demand in range(group[0], group[1], placing.periods.stride):
        send_draft(state, demand, 1.0)
    return fees + _count_changes(state, placing, group, 1)


@part
def _rise(aim: Aim, loads: Loads) -> tuple[float, int]:
    """By what share the trial raises a soft maximum of the cells that it changes.

    Also returns the highest cell that it adds to, or -1.
    """
    top, worst, worst_level = 1e-300, -1, 0.0
    for cell in loads.touched[: loads.tally.touched]:
        change = loads.change[cell]
        if abs(change) * aim.scale[cell] > NEGLIGIBLE:
            level = max(loads.load[cell] + max(change, 0), aim.floor[cell]) * aim.scale[cell]
            top = max(top, level)
            if change > 0 and level > worst_level:
                worst, worst_level = cell, level
        if breaks_ceiling(loads, as_int(cell)):
            return np.inf, as_int(cell)
    before = after = 1e-300
    for cell in loads.touched[: loads.tally.touched]:
        if abs(loads.change[cell]) * aim.scale[cell] > NEGLIGIBLE:
            load, floor, scale = loads.load[cell], aim.floor[cell], aim.scale[cell] / top
            before += power(max(max(load, floor) * scale, aim.low**8), aim.squarings)
            after += power(
                max(max(load + loads.change[cell], floor) * scale, aim.low**8), aim.squarings
            )
    return np.log(after / before) / (1 << aim.squarings), as_int(worst)


@part
def _choose(state: State, placing: Placing, memory: Repacking, terms: Round, cell: int) -> int:
    """Take off the demands that a move begins with, in the order of placing. Returns how many."""
    periods, rates, groups = placing.periods, state.policies.rates, memory.groups
    demand, count, whole = _crosser(state, memory, cell), 0, chance(0.6)
    if demand < 0:
        return count
    is_tight = False
    for period in range(demand // periods.stride, len(periods.changes)):
        is_tight |= (
            periods.most_changes[period] - periods.changes[period]
            < 1 + 3 * periods.by_segments[period]
        )
    if is_tight and len(terms.switched) and chance(0.2 if whole else 0.7):
        evicted = as_int(terms.switched[below(len(terms.switched))])
        count = _take_off(state, placing, memory, count, evicted, True)
    first = count
    count = _take_off(state, placing, memory, count, demand, whole)
    for _ in range(any_scale(6.0) if chance(0.3) else 0):
        if len(terms.steered) and chance(0.6):  # it may be in the way without being on a hot link
            other = as_int(terms.steered[below(len(terms.steered))])
        else:
            hot = cell if chance(0.5) else as_int(terms.cells[below(len(terms.cells))])
            other = _crosser(state, memory, hot)
        count = _take_off(state, placing, memory, count, other, chance(0.8))
    case, own = cell // len(state.metrics.value), demand - demand % periods.stride
    for place in range(first + 1, count):  # the largest first
        while place > first and (
            rates[case, own + groups[place, 0] % periods.stride]
            > rates[case, own + groups[place - 1, 0] % periods.stride]
        ):
            for side in range(2):
                groups[place, side], groups[place - 1, side] = (
                    groups[place - 1, side],
                    groups[place, side],
                )
            place -= 1  # noqa: PLW2901
    return count


@part
def _finish(state: State, placing: Placing, memory: Repacking, count: int, keep: bool) -> None:
    policies, periods = state.policies, placing.periods
    discard_trial(state.loads)
    for place in range(count):
        for demand in range(memory.groups[place, 0], memory.groups[place, 1], periods.stride):
            if keep:
                keep_draft(state, demand)
            else:
                copy_lists(policies.traffic, policies.draft, demand)
    for period in range(len(periods.changes)):
        if keep:
            memory.changes_before[period] = periods.changes[period]
        periods.changes[period] = memory.changes_before[period]


@part
def _move(state: State, placing: Placing, memory: Repacking, terms: Round) -> None:
    loads, aim, tries = state.loads, placing.aim, terms.tries
    cell = as_int(terms.cells[below(len(terms.cells))])
    aim.zoom = 1 / max(max(loads.load[cell], aim.floor[cell]) * aim.scale[cell], 1e-300)  # type: ignore[misc]
    is_tidying = len(terms.steered) > 0 and chance(terms.tidying)
    if is_tidying:
        demand = as_int(terms.steered[below(len(terms.steered))])
        count = _take_off(state, placing, memory, 0, demand, chance(0.6))
        tries *= chance(0.5)
    else:
        count = _choose(state, placing, memory, terms, cell)
    allowed = -terms.temperature * np.log(1 - np.random.random())
    is_forced, fee = not is_tidying and chance(0.35), terms.fee * (1 << aim.squarings)
    fees, placed, keep, chain = 0.0, 0, False, LONGEST_CHAIN * is_forced
    while placed < count and fees < np.inf:
        group = memory.groups[placed, 0], memory.groups[placed, 1]
        aim.weight[cell] = FORCE if is_forced and chain == LONGEST_CHAIN else 1.0
        fees += _place(state, placing, group, cell // len(state.metrics.value), tries, fee)
        aim.weight[cell] = 1.0
        placed += 1
        if placed == count:
            rise, worst = _rise(aim, loads)
            keep = rise + terms.fee * fees <= allowed
            while not keep and chain > 0 and worst >= 0 and placed == count:
                other = _crosser(state, memory, worst)
                count, chain = (
                    _take_off(state, placing, memory, count, other, chance(0.8)),
                    chain - 1,
                )
    _finish(state, placing, memory, count, keep)


@inner_kernel
def repack(state: State, placing: Placing, memory: Repacking, terms: Round) -> None:
    """Try moves until the round has had its moves or its work."""
    tally = state.loads.tally
    np.random.seed(terms.seed)
    reset_weights(state.loads)
    last_work, last_move = tally.work + terms.work, tally.moves + terms.moves
    while tally.work < last_work and tally.moves < last_move:
        tally.work += 8
        tally.moves += 1
        _move(state, placing, memory, terms)
