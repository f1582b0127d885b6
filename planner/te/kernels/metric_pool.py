"""Trying single metrics, and remembering what each did to the loads.

A change moves much the same traffic after other changes have been made. So the memory tells
which few of thousands of changes are worth a true trial, at a small part of its cost.
"""

from typing import NamedTuple

import numpy as np

from planner.routing.arrays import Floats, Indexes, Integers
from planner.routing.compile import as_int, inline_part, part
from planner.te.kernels.aim import NEGLIGIBLE, PEAK, Aim, added_penalty, peak_of, penalty
from planner.te.kernels.metric_moves import add_to_move, delays_hold
from planner.te.kernels.metric_trials import (
    added_changes,
    end_move,
    keep_move,
    make_move,
    undo_move,
)
from planner.te.kernels.objective import breaks_ceiling
from planner.te.kernels.state import Loads, State


class Pool(NamedTuple):
    """A hash table of changes, each with the largest of its effects."""

    arc: Indexes
    before: Integers  # the arc's metric at the time; 0 in an empty slot
    value: Integers
    relieved: Integers  # bit `cell % 64` is set for each cell whose load fell
    size: Indexes
    cells: Indexes  # [slot, k]
    mbps: Floats  # [slot, k]
    cold: float  # cells that stay under this utilisation are left out


@inline_part
def slot_of(pool: Pool, arc: int, before: int, value: int) -> int:
    mixed = (arc * 1_000_003 + value) * 7919 + before * 104_729
    return as_int((mixed ^ mixed >> 13) % len(pool.arc))


@part
def _remember(pool: Pool, loads: Loads, arc: int, before: int, value: int) -> None:
    slot, size, relieved = slot_of(pool, arc, before, value), 0, 0
    cells, mbps = pool.cells[slot], pool.mbps[slot]
    for cell in loads.touched[: loads.tally.touched]:
        change, capacity, place = loads.change[cell], loads.capacity[cell], size
        is_cold = loads.load[cell] + max(change, 0) < pool.cold * capacity
        if is_cold or abs(change) < NEGLIGIBLE * capacity:
            continue
        if size == len(cells):
            least = abs(change) / capacity
            for other in range(size):
                if abs(mbps[other]) < least * loads.capacity[cells[other]]:
                    place, least = other, abs(mbps[other]) / loads.capacity[cells[other]]
        if place < len(cells):
            cells[place], mbps[place], size = cell, change, max(size, place + 1)
            relieved |= as_int(change < 0) << (cell & 63)
    pool.arc[slot], pool.before[slot], pool.value[slot] = arc, before, value
    pool.size[slot], pool.relieved[slot] = size, relieved


@part
def estimate(pool: Pool, aim: Aim, loads: Loads, slot: int) -> float:
    """What a remembered change would add to the penalty, if it did the same again."""
    total = 0.0
    for place in range(pool.size[slot]):
        cell = as_int(pool.cells[slot, place])
        load = loads.load[cell]
        total += penalty(aim, cell, load + pool.mbps[slot, place]) - penalty(aim, cell, load)
    return total


@part
def try_metric(
    state: State, aim: Aim, pool: Pool, arc: int, value: int, beat: float, keep: bool
) -> tuple[float, int]:
    """What a metric adds to the penalty, or else the peak with it, and how many changes it adds.

    If that is under `beat` it is also checked against every limit, and kept if asked. What breaks
    a limit costs infinitely much.
    """
    metrics, loads, before = state.metrics, state.loads, state.metrics.value[arc]
    count = add_to_move(metrics, 0, arc, 0 if value == metrics.original[arc] else value)
    added = added_changes(metrics, count)
    loads.tally.moves += 1
    loads.tally.work += 4
    if count == 0 or value == before or loads.tally.metric_changes + added > metrics.most_changes:
        return np.inf, added
    make_move(state, count)
    _remember(pool, loads, arc, before, value)
    cost = peak_of(aim, loads) if aim.squarings == PEAK else added_penalty(aim, loads)
    for cell in loads.touched[: loads.tally.touched if added >= 0 else 0]:
        cost = np.inf if breaks_ceiling(loads, as_int(cell)) else cost
    cost = np.inf if loads.tally.loses else cost
    is_timed = cost < beat and len(state.delays.limited) > 0
    cost = np.inf if is_timed and not delays_hold(state) else cost
    if keep and cost < beat:
        keep_move(state, count)
    else:
        undo_move(state, count)
        if is_timed:
            delays_hold(state)
    end_move(state)
    return cost, added
