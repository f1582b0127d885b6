"""Annealing over waypoints. Prices suggest a move, and its true effect on the loads decides."""

import numpy as np

from planner.routing.arrays import SHORTEST_PATHS, DemandArrays, Floats, Indexes
from planner.routing.compile import as_int, inline_part, inner_kernel, macro, part
from planner.routing.legs import INVALID, exit_for, segments_of, walk_igp, walk_list
from planner.te.kernels.chance import any_scale, below, chance
from planner.te.kernels.objective import discard_trial, is_acceptable, keep_trial, reset_weights
from planner.te.kernels.segment_lists import (
    SAME,
    adopt,
    checksum,
    copy_lists,
    is_quick_enough,
    length_of,
    may_visit,
    place_for,
    send_change,
    transfer,
)
from planner.te.kernels.state import Batch, Guide, Policies, State, select

WAYPOINT_FEE = 0.2
"""What each waypoint costs, as a share of the fee for a change."""

DETOUR_FEE = 0.15
"""The same for a detour with the delay of a typical link."""


@inline_part
def _price_of(state: State, demand: int, path: int, arc_price: Floats) -> float:
    forwarding, traffic, wave = state.cases.forwarding, state.policies.traffic, state.wave
    source, legs, first = as_int(traffic.source[demand]), state.policies.legs, 0
    target = exit_for(forwarding, source, as_int(traffic.target[demand]), wave)
    stops, count, arrived = segments_of(traffic, traffic.segments, path), first, INVALID
    if length_of(stops, traffic.target[demand]):
        count, arrived = walk_list(forwarding, source, stops, target, wave, legs, first)
    if arrived == INVALID:
        count, _ = walk_igp(forwarding, source, target, wave, legs, first)
    price = 0.0
    for leg in range(count):
        if legs.arc[leg] == SHORTEST_PATHS:
            price += state.guide.price[legs.end[leg], legs.start[leg]]
        elif legs.arc[leg] >= 0:
            price += arc_price[legs.arc[leg]]
    return price


@inner_kernel
def weigh_lists(state: State, case: int, sizes: Floats, arc_price: Floats) -> int:
    """List what may move in the guide, with what each list pays. Returns how many there are."""
    count, total = 0, 0.0
    traffic, guide = state.policies.traffic, state.guide
    select(state.cases, case)
    for demand in range(len(sizes)):
        if state.policies.most_waypoints[demand] < 0:
            continue
        for path in range(traffic.path_start[demand], traffic.path_start[demand + 1]):
            if traffic.weight[path] > 0:
                price = _price_of(state, demand, path, arc_price)
                if price < np.inf:
                    total += price * sizes[demand] * traffic.weight[path]
                    guide.lists[count], guide.owners[count] = path, demand
                    guide.cumulative[count] = total
                    count += 1
    return count


@part
def _changed_demand(guide: Guide) -> int:
    return as_int(guide.changed[below(len(guide.changed))])


@part
def _pick_list(traffic: DemandArrays, guide: Guide) -> tuple[int, int]:
    """A demand and one of its lists: mostly one that pays much, sometimes a changed one."""
    if len(guide.changed) and chance(0.25):
        demand = _changed_demand(guide)
        return demand, _used_list(traffic, demand)
    wanted = np.random.random() * guide.cumulative[-1]
    low, high = 0, len(guide.cumulative) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if guide.cumulative[middle] < wanted else (low, middle)
    demand, path = as_int(guide.owners[low]), as_int(guide.lists[low])
    return demand, path if traffic.weight[path] > 0 else _used_list(traffic, demand)


@part
def _used_list(traffic: DemandArrays, demand: int) -> int:
    chosen, seen = 0, 0
    for path in range(traffic.path_start[demand], traffic.path_start[demand + 1]):
        if traffic.weight[path] > 0:
            seen += 1
            if seen == 1 or below(seen) == 0:
                chosen = path
    return chosen


@part
def _cheapest_stops(guide: Guide, start: int, end: int, count: int, stops: Indexes) -> bool:
    """Write the one or two waypoints that are cheapest among a random few, or among all.

    Prices know nothing of a demand's size, so the very cheapest is often of no use.
    """
    choices = guide.singles if count == 1 else guide.pairs
    if len(choices) == 0:
        return False
    price, least = guide.price, np.inf
    index = below(len(choices))
    for _ in range(min(4 * any_scale(min(len(choices), 400) / 4), len(choices))):
        index = index + 1 if index + 1 < len(choices) else 0
        first, last = choices[index, 0], choices[index, 1]
        total = price[first, start] + price[last, first] + price[end, last]
        if total < least and start != first != end and start != last != end:
            least, stops[0], stops[count - 1] = total, first, last
    return bool(least < np.inf)


@part
def _propose(policies: Policies, demand: int, path: int, guide: Guide, stops: Indexes) -> int:
    """Write a list to move to: some waypoints are replaced by none, one or two.

    Returns its length, or -1.
    """
    traffic, most = policies.traffic, policies.most_waypoints[demand]
    source, target = traffic.source[demand], traffic.target[demand]
    sibling = policies.split > 1 and chance(0.25)
    old = segments_of(traffic, traffic.segments, _used_list(traffic, demand) if sibling else path)
    length = length_of(old, target)
    for segment in old[:length]:
        if segment < 0 or length > most:  # not a list that the search could have made
            if chance(0.3):
                return 0
            length = 0
    first, last = below(length + 1), below(length + 1)
    first, last = (length, length) if sibling else (min(first, last), max(first, last))
    room = most - length + last - first
    if room == 0 and length > 0 and not sibling:
        first = below(length)
        last, room = first + 1, 1
    count = 0 if sibling or (last > first and chance(0.2)) else min(1 + chance(0.3), room)
    start, end = old[first - 1] if first else source, old[last] if last < length else target
    if count and not _cheapest_stops(guide, as_int(start), as_int(end), count, stops[first:]):
        return -1
    for index in range(first):
        stops[index] = old[index]
    for index in range(last, length):
        stops[first + count + index - last] = old[index]
    return first + count + length - last


@part
def _may_revert(state: State, demand: int) -> bool:
    policies = state.policies
    return policies.drift[demand] != 0 and is_quick_enough(state, policies.original, demand)


@macro
def _try_revert(state: State, demand: int, fee: float, temperature: float) -> None:
    if _may_revert(state, demand):
        send_change(state, demand, state.policies.original, False)
        if is_acceptable(state.loads, -fee * (1 + WAYPOINT_FEE), temperature):
            keep_trial(state.loads)
            adopt(state, demand, state.policies.original, 0.0)
        discard_trial(state.loads)


@part
def _detour(state: State, demand: int) -> float:
    """The fees for the delay that the trial adds to a demand, so that short ways round win."""
    loads, arc_delay, total = state.loads, state.delays.arc_delay, 0.0
    for cell in loads.touched[: loads.tally.touched]:
        if cell < len(arc_delay):
            total += loads.change[cell] * arc_delay[cell]
    rate = state.policies.rates[0, demand]
    return DETOUR_FEE * total / (rate * state.delays.typical) if rate > 0 else 0.0


@macro
def _try_transfer(
    state: State, demand: int, path: int, units: float, stops: Indexes, fee: float, heat: float
) -> None:
    """Try moving flows from a list to `stops`. At the cap, another demand has to go back."""
    policies, traffic, loads = state.policies, state.policies.traffic, state.loads
    old, whole = segments_of(traffic, traffic.segments, path), units == traffic.weight[path]
    old = old[: length_of(old, traffic.target[demand])]
    place = place_for(traffic, demand, stops, path if whole else -1)
    shift = units * (checksum(stops) - checksum(old))
    if place < 0 or shift == 0:
        return
    drift = policies.drift[demand] + shift
    added = as_int(abs(drift) > SAME) - as_int(policies.drift[demand] != 0)
    waypoints = len(stops) * (place == path or traffic.weight[place] == 0) - len(old) * whole
    evicted = -1
    if loads.tally.policy_changes + added > policies.most_changes:
        evicted = _changed_demand(state.guide) if len(state.guide.changed) else demand
        if not _may_revert(state, evicted):
            return
    transfer(policies.draft, demand, path, units, place, stops)
    if is_quick_enough(state, policies.draft, demand):
        send_change(state, demand, policies.draft, False)
        fees = added - (evicted >= 0) + WAYPOINT_FEE * waypoints + _detour(state, demand)
        if evicted >= 0:
            send_change(state, evicted, policies.original, False)
        if is_acceptable(loads, fee * fees, heat):
            keep_trial(loads)
            # Most trials fail, so it pays to write the flows in a second pass.
            adopt(state, demand, policies.draft, drift)
            if evicted >= 0:
                adopt(state, evicted, policies.original, 0.0)
        discard_trial(loads)
    copy_lists(traffic, policies.draft, demand)


@macro
def _try_list(state: State, fee: float, temperature: float) -> None:
    policies = state.policies
    demand, path = _pick_list(policies.traffic, state.guide)
    length = _propose(policies, demand, path, state.guide, policies.stops)
    if length >= 0 and may_visit(state, demand, policies.stops[:length]):
        units = policies.traffic.weight[path]
        if units > 1 and chance(0.8):
            units = float(any_scale(np.floor(units)))
        _try_transfer(state, demand, path, units, policies.stops[:length], fee, temperature)


@inner_kernel
def move_waypoints(state: State, batch: Batch) -> None:
    """Try moves until the batch has had its moves or its work."""
    np.random.seed(batch.seed)
    reset_weights(state.loads)
    tally = state.loads.tally
    last_work = tally.work + batch.work
    for move in range(batch.moves):
        if tally.work > last_work:
            break
        tally.moves += 1
        tally.work += 6
        if len(batch.reverts):
            _try_revert(state, as_int(batch.reverts[move]), batch.fee, batch.temperature)
        elif len(state.guide.changed) and chance(0.05):
            _try_revert(state, _changed_demand(state.guide), batch.fee, batch.temperature)
        else:
            _try_list(state, batch.fee, batch.temperature)
