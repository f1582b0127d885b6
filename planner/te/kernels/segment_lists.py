"""Putting a demand's segment lists on trial, and changing them."""

import numpy as np

from planner.routing.arrays import SHORTEST_PATHS, DemandArrays, Indexes, Legs
from planner.routing.compile import as_int, inline_part, part
from planner.routing.ecmp import spread_from
from planner.routing.legs import longest_list, resolve, segments_of
from planner.te.kernels.objective import add_load, add_trail
from planner.te.kernels.state import State, select

SAME = 1e-9
"""The largest drift, or change in a share, that is only rounding error."""


@part
def legs_of(state: State, lists: DemandArrays, demand: int, first: int) -> tuple[int, float]:
    """`resolve` in the selected case. Returns where the legs end, and the share that is lost."""
    forwarding, legs = state.cases.forwarding, state.policies.legs
    end, _, lost = resolve(forwarding, lists, demand, state.wave, legs, first)
    return end, lost


@inline_part
def _subtract(legs: Legs, middle: int, end: int) -> None:
    """Negate the legs before `middle`, and cancel them against later ones with the same ends."""
    for old in range(middle):
        legs.share[old] = -legs.share[old]
    old = 0
    for new in range(middle, end):
        for _ in range(middle):
            same_ends = legs.start[old] == legs.start[new] and legs.end[old] == legs.end[new]
            is_same = same_ends and legs.arc[old] == legs.arc[new] and legs.share[old] != 0
            if is_same:
                legs.share[new], legs.share[old] = legs.share[new] + legs.share[old], 0.0
            old = old + 1 if old + 1 < middle else 0
            if is_same:
                break


@part
def send_legs(state: State, count: int, mbps: float, for_good: bool) -> None:
    forwarding, legs = state.cases.forwarding, state.policies.legs
    for leg in range(count):
        amount, end = mbps * legs.share[leg], as_int(legs.end[leg])
        if legs.arc[leg] >= 0:
            first_cell = state.cases.selected * len(forwarding.arc_up)
            add_load(state.loads, first_cell + legs.arc[leg], amount)
        elif legs.arc[leg] == SHORTEST_PATHS and amount != 0:
            steps, _ = spread_from(forwarding, end, as_int(legs.start[leg]), amount, state.wave)
            add_trail(state, end, steps, for_good)


@part
def send_change(state: State, demand: int, lists: DemandArrays, for_good: bool) -> None:
    """Put on trial a demand's move to these lists, and if `for_good` write it to `cases.flow`."""
    policies = state.policies
    for case in range(len(state.cases.cost)):
        if policies.rates[case, demand] != 0:
            select(state.cases, case)
            middle, was_lost = legs_of(state, policies.traffic, demand, 0)
            end, lost = legs_of(state, lists, demand, middle)
            state.loads.tally.loses |= lost > was_lost + SAME
            _subtract(policies.legs, middle, end)
            send_legs(state, end, policies.rates[case, demand], for_good)


@part
def take_off(state: State, demand: int) -> None:
    """Put on trial the removal of a demand, which shows the most that moving it could gain."""
    for case in range(len(state.cases.cost)):
        select(state.cases, case)
        count, _ = legs_of(state, state.policies.traffic, demand, 0)
        send_legs(state, count, -state.policies.rates[case, demand], False)


@part
def is_quick_enough(state: State, lists: DemandArrays, demand: int) -> bool:
    """Whether a demand keeps its delay limit on these lists."""
    delays = state.delays
    if len(delays.limited) == 0 or delays.limit[demand] == np.inf:
        return True
    select(state.cases, 0)
    count, _ = legs_of(state, lists, demand, 0)
    delay = longest_list(state.policies.legs, count, delays.arc_delay, delays.slowest)
    return bool(delay <= delays.limit[demand])


@part
def may_visit(state: State, demand: int, stops: Indexes) -> bool:
    """Whether a list has only waypoints that are allowed, and visits no node twice."""
    traffic, banned = state.policies.traffic, state.policies.banned
    source, target = traffic.source[demand], traffic.target[demand]
    for index in range(len(stops)):
        if stops[index] == source or stops[index] == target:
            return False
        if len(banned) and stops[index] >= 0 and banned[target, stops[index]]:
            return False
        for earlier in range(index):
            if stops[earlier] == stops[index]:
                return False
    return True


@part
def copy_lists(source: DemandArrays, target: DemandArrays, demand: int) -> None:
    first, last = source.path_start[demand], source.path_start[demand + 1]
    for path in range(first, last):
        target.weight[path] = source.weight[path]
    for index in range(source.segment_start[first], source.segment_start[last]):
        target.segments[index] = source.segments[index]


@part
def adopt(state: State, demand: int, lists: DemandArrays, drift: float) -> None:
    """Give a demand these lists. That goes on trial, to keep unless a trial of it has been kept."""
    policies = state.policies
    send_change(state, demand, lists, True)
    copy_lists(lists, policies.traffic, demand)
    copy_lists(lists, policies.draft, demand)
    was_changed, is_changed = policies.drift[demand] != 0, abs(drift) > SAME
    state.loads.tally.policy_changes += as_int(is_changed) - as_int(was_changed)
    policies.drift[demand] = drift if is_changed else 0.0


@part
def length_of(segments: Indexes, target: int) -> int:
    """How many segments come before the padding."""
    count = len(segments)
    while count > 0 and segments[count - 1] == target:
        count -= 1
    return count


@part
def checksum(segments: Indexes) -> float:
    """A number from 0 to 1 that tells lists apart."""
    mixed = np.uint64(0)
    for segment in segments:
        mixed = (mixed + np.uint64(as_int(segment) + (1 << 32))) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    return float(mixed >> np.uint64(11)) / 2.0**53


@part
def place_for(traffic: DemandArrays, demand: int, stops: Indexes, vacated: int) -> int:
    """The demand's list with just these stops, or else `vacated` or an unused one, or else -1."""
    place = vacated
    for path in range(traffic.path_start[demand], traffic.path_start[demand + 1]):
        if traffic.weight[path] == 0:
            place = path if place < 0 else place
            continue
        segments = segments_of(traffic, traffic.segments, path)
        same = length_of(segments, traffic.target[demand]) == len(stops)
        for index in range(len(stops)):
            same = same and segments[index] == stops[index]
        if same:
            return path
    return place


@part
def transfer(
    traffic: DemandArrays, demand: int, path: int, units: float, place: int, stops: Indexes
) -> None:
    """Move weight from one list to the list `place`, which gets these stops."""
    traffic.weight[path] -= units
    traffic.weight[place] += units
    segments = segments_of(traffic, traffic.segments, place)
    for index in range(len(segments)):
        segments[index] = stops[index] if index < len(stops) else traffic.target[demand]
