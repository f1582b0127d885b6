"""The search for few changes: drop the change that is missed least, and add the best other one.

Cells that stay over the aim gain weight, which leads the search out of a local optimum.
"""

from typing import NamedTuple

import numpy as np

from planner.routing.arrays import Floats, Indexes, Integers
from planner.routing.compile import as_int, inner_kernel, part
from planner.te.kernels.aim import Aim, added_penalty, peak_of
from planner.te.kernels.chance import any_scale, below, chance
from planner.te.kernels.crossers import Crossers, find_crossers
from planner.te.kernels.drafts import NO_LIST, ORIGINAL, keep_draft, send_draft, write_list
from planner.te.kernels.metric_moves import attract, changed_arc, relieve
from planner.te.kernels.metric_pool import Pool, estimate, slot_of, try_metric
from planner.te.kernels.objective import discard_trial, reset_weights
from planner.te.kernels.placing import Placing, best_list
from planner.te.kernels.segment_lists import copy_lists, is_quick_enough, send_change
from planner.te.kernels.state import Loads, State

LOWER = 1 - 1e-9
FORBIDDEN = 1e30  # added to the cost of undoing what was just done
MOST_DROPS_TRIED = 80


class Swaps(NamedTuple):
    """What a walk keeps between calls."""

    pool: Pool
    crossers: Crossers
    lowest: Floats  # per number of changes, the peak to beat
    step: Integers  # one counter
    arc_rests: Integers  # per arc, the step until which it is left as it is
    demand_rests: Integers
    recalled: Indexes  # the slots of the pool that promise most
    promise: Floats
    chosen: Indexes  # the best list so far


class Stretch(NamedTuple):
    """The terms of a stretch of the walk."""

    seed: int
    moves: int
    work: int
    changes: int  # with this many or more, one is dropped
    fresh: int  # metrics to try at random in each step; 0 leaves metrics alone
    tries: int  # lists to try for each demand; 0 leaves demands alone
    rest: int  # steps for which a change is not undone
    growth: float  # of the weight of a cell over the aim
    fading: float  # of all weights
    doubt: float  # how often the memory of dropping a metric is renewed


@part
def _hot_cell(aim: Aim, loads: Loads) -> int:
    """The cell that is farthest over the aim, or any that is over it; -1 for none."""
    hottest, highest, drawn, seen = -1, 1.0, -1, 0
    for cell in range(len(loads.load)):
        ratio = loads.load[cell] * aim.scale[cell]
        if ratio > 1:
            seen += 1
            drawn = cell if below(seen) == 0 else drawn
            if ratio > highest:
                hottest, highest = cell, ratio
    loads.tally.work += len(loads.load) // 16
    return hottest if chance(0.4) else drawn


@part
def _recall(state: State, aim: Aim, swaps: Swaps, hot: int) -> int:
    """List the remembered changes that relieve a cell and promise most. Returns how many."""
    pool, count, last = swaps.pool, 0, len(swaps.recalled) - 1
    for slot in range(len(pool.arc)):
        if not pool.relieved[slot] >> (hot & 63) & 1:
            continue
        arc, relieves = pool.arc[slot], False
        if pool.before[slot] != state.metrics.value[arc] or swaps.arc_rests[arc] > swaps.step[0]:
            continue
        for place in range(pool.size[slot]):
            relieves |= (pool.cells[slot, place] == hot) & (pool.mbps[slot, place] < 0)
        state.loads.tally.work += 1 + relieves * pool.size[slot] // 8
        cost = estimate(pool, aim, state.loads, slot) if relieves else 0.0
        if cost < (swaps.promise[last] if count > last else 0.0):
            place, count = min(count, last), min(count + 1, last + 1)
            while place > 0 and swaps.promise[place - 1] > cost:
                swaps.promise[place] = swaps.promise[place - 1]
                swaps.recalled[place] = swaps.recalled[place - 1]
                place -= 1
            swaps.promise[place], swaps.recalled[place] = cost, slot
    state.loads.tally.work += len(pool.arc) // 32
    return count


@part
def _fresh_metric(state: State, hot: int) -> tuple[int, int]:
    """An arc and a value for it that may take traffic off a cell, by a step of any size."""
    metrics = state.metrics
    if chance(0.25):
        arc = as_int(metrics.free_arcs[below(len(metrics.free_arcs))])
        step = attract(state.cases, arc)
    else:
        arc, step = relieve(state.cases, metrics, hot)
    if step == 0 or chance(0.4):
        step += any_scale(1.0 * metrics.value[arc]) * (1 if step >= 0 else -1)
    return arc, min(max(metrics.value[arc] + step, metrics.lowest), metrics.highest)


@part
def _best_metric(
    state: State, aim: Aim, swaps: Swaps, hot: int, fresh: int
) -> tuple[int, int, float]:
    """The arc and the value that lower the penalty most for each change, and by how much."""
    pool, recalled = swaps.pool, _recall(state, aim, swaps, hot)
    best_arc, best_value, least = -1, 0, 0.0
    for attempt in range(recalled + fresh):
        if attempt < recalled:
            slot = swaps.recalled[attempt]
            arc, value = as_int(pool.arc[slot]), pool.value[slot]
        else:
            arc, value = _fresh_metric(state, hot)
        if swaps.arc_rests[arc] <= swaps.step[0]:
            cost, added = try_metric(state, aim, pool, arc, value, least / 2, False)
            if cost / max(added, 0.5) < least:
                best_arc, best_value, least = arc, value, cost / max(added, 0.5)
    return best_arc, best_value, least


@part
def _resteer(
    state: State, placing: Placing, demand: int, case: int, tries: int, beat: float
) -> tuple[int, float]:
    """The length of a demand's best list, which is in `placing.best`, and the penalty it adds."""
    policies, length = state.policies, as_int(NO_LIST)
    send_draft(state, demand, -1.0)
    cost = added_penalty(placing.aim, state.loads)
    if cost < beat:
        group, fee = (demand, demand + placing.periods.stride), placing.aim.hop_price
        length, added = best_list(state, placing, group, case, tries, fee, beat - cost)
        cost += added
    discard_trial(state.loads)
    copy_lists(policies.traffic, policies.draft, demand)
    return length, cost


@part
def _add(state: State, placing: Placing, swaps: Swaps, stretch: Stretch, hot: int) -> None:
    """Make the change that lowers the penalty most, among those that relieve a cell."""
    policies, aim, found, tally = state.policies, placing.aim, swaps.crossers, state.loads.tally
    arc, value, least, steered, length = -1, 0, 0.0, -1, as_int(NO_LIST)
    if stretch.fresh:
        arc, value, least = _best_metric(state, aim, swaps, hot, stretch.fresh)
    case, is_full = hot // len(state.metrics.value), tally.policy_changes >= policies.most_changes
    for place in range(find_crossers(state, found, hot, 0.3) if stretch.tries else 0):
        demand = as_int(found.demands[place])
        if swaps.demand_rests[demand] > swaps.step[0] or (is_full and policies.drift[demand] == 0):
            continue
        count, cost = _resteer(state, placing, demand, case, stretch.tries, least)
        if count != NO_LIST:
            steered, length, least = demand, count, cost
            for index in range(count):
                swaps.chosen[index] = placing.best[index]
    if steered >= 0:
        write_list(policies, steered, swaps.chosen, length)
        keep_draft(state, steered)
        swaps.demand_rests[steered] = swaps.step[0] + 2
    elif arc >= 0:
        try_metric(state, aim, swaps.pool, arc, value, np.inf, True)
        swaps.arc_rests[arc] = swaps.step[0] + 2


@part
def _adjust(state: State, placing: Placing, swaps: Swaps, stretch: Stretch, demand: int) -> None:
    """Try another value for a changed metric, and another list for a changed demand."""
    metrics = state.metrics
    arc = changed_arc(metrics)
    if stretch.fresh and arc >= 0:
        step = any_scale(1.0 + abs(metrics.value[arc] - metrics.original[arc]))
        value = metrics.value[arc] + (step if chance(0.5) else -step)
        value = min(max(value, metrics.lowest), metrics.highest)
        try_metric(state, placing.aim, swaps.pool, arc, value, 1e-12, True)
    if stretch.tries and demand >= 0:
        length, _ = _resteer(state, placing, demand, 0, stretch.tries, 0.0)
        if length != NO_LIST:
            write_list(state.policies, demand, placing.best, length)
            keep_draft(state, demand)


@part
def _least_missed_metric(
    state: State, aim: Aim, swaps: Swaps, stretch: Stretch, share: float
) -> tuple[int, float]:
    metrics, pool, best, least = state.metrics, swaps.pool, -1, np.inf
    for each in metrics.free_arcs:
        arc, value, original = as_int(each), metrics.value[each], metrics.original[each]
        if value == original or not chance(share):
            continue
        slot = slot_of(pool, arc, value, original)
        is_known = pool.arc[slot] == arc and pool.before[slot] == value
        if is_known and pool.value[slot] == original and not chance(stretch.doubt):
            cost = estimate(pool, aim, state.loads, slot)
        else:
            cost, _ = try_metric(state, aim, pool, arc, original, -np.inf, False)
        cost /= 1 + metrics.symmetric
        cost += FORBIDDEN * (swaps.arc_rests[arc] > swaps.step[0])
        if cost < least:
            best, least = arc, cost
    return best, least


@part
def _drop(state: State, placing: Placing, swaps: Swaps, stretch: Stretch) -> None:
    """Put back the change that is missed least, and adjust one of the others."""
    policies, loads, aim, steered, other, seen = state.policies, state.loads, placing.aim, -1, -1, 0
    share = MOST_DROPS_TRIED / (loads.tally.metric_changes + loads.tally.policy_changes)
    arc, least = _least_missed_metric(state, aim, swaps, stretch, share)
    for demand in range(len(policies.drift)):
        if policies.drift[demand] == 0 or not chance(share):
            continue
        seen += 1
        other = demand if below(seen) == 0 else other
        if is_quick_enough(state, policies.original, demand):
            send_change(state, demand, policies.original, False)
            cost = np.inf if loads.tally.loses else added_penalty(aim, loads)
            cost += FORBIDDEN * (swaps.demand_rests[demand] > swaps.step[0])
            discard_trial(loads)
            if cost < least:
                steered, least = demand, cost
    loads.tally.moves += 1
    loads.tally.work += len(policies.drift) // 32
    until = swaps.step[0] + 1 + below(stretch.rest + 1)
    if steered >= 0:
        write_list(policies, steered, swaps.chosen, as_int(ORIGINAL))
        keep_draft(state, steered)
        swaps.demand_rests[steered] = until
    elif arc >= 0:
        try_metric(state, aim, swaps.pool, arc, state.metrics.original[arc], np.inf, True)
        swaps.arc_rests[arc] = until
    _adjust(state, placing, swaps, stretch, other if other != steered else -1)


@part
def _shift_weights(aim: Aim, loads: Loads, stretch: Stretch) -> None:
    for cell in range(len(loads.load)):
        aim.weight[cell] += stretch.growth * (loads.load[cell] * aim.scale[cell] > 1)
        aim.weight[cell] -= stretch.fading * (aim.weight[cell] - 1)


@inner_kernel
def swap_changes(state: State, placing: Placing, swaps: Swaps, stretch: Stretch) -> bool:
    """Walk until the stretch is over, or a peak is the lowest yet for its number of changes.

    Returns whether one is, in which case the state has it.
    """
    loads, tally = state.loads, state.loads.tally
    np.random.seed(stretch.seed)
    reset_weights(loads)
    last_work, last_move = tally.work + stretch.work, tally.moves + stretch.moves
    while tally.work < last_work and tally.moves < last_move:
        hot = _hot_cell(placing.aim, loads)
        if tally.metric_changes + tally.policy_changes >= max(stretch.changes, 1):
            _drop(state, placing, swaps, stretch)
        elif hot >= 0:
            tally.moves += 1
            _add(state, placing, swaps, stretch, hot)
            _shift_weights(placing.aim, loads, stretch)
            swaps.step[0] += 1
        else:
            last_work = 0
        changes = tally.metric_changes + tally.policy_changes
        if (
            changes < len(swaps.lowest)
            and peak_of(placing.aim, loads) < swaps.lowest[changes] * LOWER
        ):
            return True
    return False
