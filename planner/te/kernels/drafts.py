"""Drafting one whole segment list for a demand, and what that costs in load and in changes.

A calendar has a copy of each demand for every period, `Periods.stride` apart. A `Group` is a run
of those copies that get the same list. Without a calendar there is one period.
"""

from typing import NamedTuple

import numpy as np

from planner.routing.arrays import SHORTEST_PATHS, DemandArrays, Flags, Floats, Indexes, Integers
from planner.routing.compile import as_int, inline_part, part
from planner.routing.ecmp import spread_from
from planner.routing.legs import segments_of
from planner.te.kernels.aim import NEGLIGIBLE, PEAK, Aim, penalty
from planner.te.kernels.objective import keep_trial
from planner.te.kernels.segment_lists import (
    SAME,
    adopt,
    checksum,
    copy_lists,
    is_quick_enough,
    legs_of,
    length_of,
    send_legs,
)
from planner.te.kernels.state import Policies, State, select

ORIGINAL, NO_LIST = -1, -2
"""In place of a list's length: the plan's own lists, or none at all."""

Group = tuple[int, int]
"""The first copy, and the place after the last."""


class Periods(NamedTuple):
    """Per period, the changes from the one before. The first is compared with the plan."""

    stride: int
    changes: Integers
    most_changes: Integers
    by_segments: Flags  # whether each segment that comes or goes counts, and not each demand


class Probe(NamedTuple):
    """What a drafted list would add on top of the trial. `added` is all zero between uses."""

    added: Floats
    cells: Indexes
    lost: Floats  # per case, the share of the demand that is lost as it is


@part
def write_list(policies: Policies, demand: int, stops: Indexes, length: int) -> None:
    """Give a demand just this list in the draft."""
    draft = policies.draft
    if length == ORIGINAL:
        copy_lists(policies.original, draft, demand)
        return
    first, last = draft.path_start[demand], draft.path_start[demand + 1]
    for path in range(first, last):
        draft.weight[path] = policies.split if path == first else 0
    start = draft.segment_start[first]
    for index in range(draft.segment_start[last] - start):
        draft.segments[start + index] = stops[index] if index < length else draft.target[demand]


@inline_part
def _fingerprint(lists: DemandArrays, demand: int) -> float:
    total = 0.0
    for path in range(lists.path_start[demand], lists.path_start[demand + 1]):
        segments = segments_of(lists, lists.segments, path)
        total += lists.weight[path] * checksum(
            segments[: length_of(segments, lists.target[demand])]
        )
    return total


@part
def drift_of(policies: Policies, demand: int) -> float:
    """`Policies.drift` for a demand's draft."""
    drift = _fingerprint(policies.draft, demand) - _fingerprint(policies.original, demand)
    return drift if abs(drift) > SAME else 0.0


@part
def read_list(policies: Policies, demand: int, stops: Indexes) -> int:
    """Copy a demand's first drafted list, and return its length."""
    if drift_of(policies, demand) == 0:
        return as_int(ORIGINAL)
    draft = policies.draft
    segments = segments_of(draft, draft.segments, draft.path_start[demand])
    length = min(length_of(segments, draft.target[demand]), policies.most_waypoints[demand])
    for index in range(length):
        if segments[index] < 0:
            return as_int(ORIGINAL)
        stops[index] = segments[index]
    return as_int(length)


@part
def _segment_changes(old: DemandArrays, before: int, new: DemandArrays, demand: int) -> int:
    """How many pairs of successive stops are in just one of two first lists."""
    source, target = new.source[demand], new.target[demand]
    mine = segments_of(new, new.segments, new.path_start[demand])
    theirs = segments_of(old, old.segments, old.path_start[before])
    length, other_length, shared = length_of(mine, target), length_of(theirs, target), 0
    for index in range(length + 1):
        start, end = mine[index - 1] if index else source, mine[index] if index < length else target
        for other in range(other_length + 1):
            shared += start == (theirs[other - 1] if other else source) and end == (
                theirs[other] if other < other_length else target
            )
    return length + other_length + 2 - 2 * shared


@part
def changes_into(policies: Policies, periods: Periods, demand: int) -> int:
    """What a copy's draft changes from that of the period before."""
    period = demand // periods.stride
    before = demand - periods.stride if period else demand
    old = policies.draft if period else policies.original
    if periods.by_segments[period]:
        return _segment_changes(old, before, policies.draft, demand)
    return as_int(abs(_fingerprint(old, before) - _fingerprint(policies.draft, demand)) > SAME)


@part
def send_draft(state: State, demand: int, sign: float) -> None:
    """Put a demand's drafted lists on trial, or with a negative sign take them off."""
    for case in range(len(state.cases.cost)):
        if state.policies.rates[case, demand] != 0:
            select(state.cases, case)
            count, _ = legs_of(state, state.policies.draft, demand, 0)
            send_legs(state, count, sign * state.policies.rates[case, demand], False)


@part
def keep_draft(state: State, demand: int) -> None:
    """Make a demand's draft its routing. There must be no trial."""
    adopt(state, demand, state.policies.draft, drift_of(state.policies, demand))
    keep_trial(state.loads)


@part
def note_losses(state: State, probe: Probe, demand: int) -> None:
    for case in range(len(state.cases.cost)):
        if state.policies.rates[case, demand] != 0:
            select(state.cases, case)
            probe.lost[case] = legs_of(state, state.policies.traffic, demand, 0)[1]


@inline_part
def _with_load(state: State, aim: Aim, probe: Probe, cell: int, mbps: float, cost: float) -> float:
    loads = state.loads
    before = loads.load[cell] + loads.change[cell] + probe.added[cell]
    after = before + mbps
    probe.added[cell] += mbps
    if after > loads.ceiling[cell] and after > loads.load[cell] + NEGLIGIBLE * loads.capacity[cell]:
        return np.inf
    if aim.squarings == PEAK:
        return max(cost, after * aim.counted[cell] if after <= aim.most[cell] else np.inf)  # type: ignore[no-any-return]
    return cost + penalty(aim, cell, after) - penalty(aim, cell, before)


@part
def cost_of_draft(
    state: State, aim: Aim, probe: Probe, group: Group, stride: int, cost: float, beat: float
) -> float:
    """`cost` with the penalty of sending a group that has been taken off, or else with its peak.

    It is infinite if the draft breaks a limit, and may stop short once it reaches `beat`.
    """
    policies, wave, legs, cells = state.policies, state.wave, state.policies.legs, 0
    if not is_quick_enough(state, policies.draft, group[0]):
        return np.inf
    for demand in range(group[0], group[1], stride):
        for case in range(len(state.cases.cost)):
            rate = policies.rates[case, demand]
            if rate == 0 or cost >= beat:
                continue
            forwarding = select(state.cases, case)
            count, lost = legs_of(state, policies.draft, demand, 0)
            cost = np.inf if lost > probe.lost[case] + SAME else cost
            for leg in range(count):
                if cost >= beat:
                    break
                wave.arc[0], wave.mbps[0] = legs.arc[leg], legs.share[leg]
                steps = as_int(legs.arc[leg] >= 0)
                if legs.arc[leg] == SHORTEST_PATHS:
                    end, start = as_int(legs.end[leg]), as_int(legs.start[leg])
                    steps, _ = spread_from(forwarding, end, start, legs.share[leg], wave)
                state.loads.tally.work += steps + 1
                for step in range(steps):
                    cell = case * len(forwarding.arc_up) + forwarding.hops.carrier[wave.arc[step]]
                    probe.cells[cells] = cell
                    cells += probe.added[cell] == 0
                    cost = _with_load(state, aim, probe, cell, rate * wave.mbps[step], cost)
                    cost += aim.hop_price * wave.mbps[step]
    for cell in probe.cells[:cells]:
        probe.added[cell] = 0
    return cost
