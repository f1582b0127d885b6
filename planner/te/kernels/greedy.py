"""The inner loops of GreedyWPO."""

import numpy as np

from planner.routing.arrays import Indexes
from planner.routing.compile import as_int, inner_kernel, part
from planner.routing.legs import segments_of
from planner.te.kernels.objective import breaks_ceiling, discard_trial, keep_trial
from planner.te.kernels.segment_lists import (
    adopt,
    checksum,
    copy_lists,
    is_quick_enough,
    length_of,
    may_visit,
    place_for,
    send_change,
    take_off,
    transfer,
)
from planner.te.kernels.state import Loads, State

LOWER = 1 - 1e-10
"""A peak under this share of another is lower by more than rounding."""


@part
def _end_trial(loads: Loads) -> float:
    """Discard the trial, and return the peak that it gave: infinite if it is not allowed."""
    peak = np.inf if loads.tally.loses else 0.0
    for cell in loads.touched[: loads.tally.touched]:
        peak = np.inf if breaks_ceiling(loads, as_int(cell)) else peak
    for cell in range(len(loads.load)):
        peak = max(peak, (loads.load[cell] + loads.change[cell]) / loads.capacity[cell])
    discard_trial(loads)
    return peak


@part
def _draft(state: State, demand: int, waypoint: int) -> bool:
    """Send one flow of the demand's first list via a waypoint in the draft, if it may go."""
    traffic, stops = state.policies.traffic, state.policies.stops[:1]
    path, stops[0] = as_int(traffic.path_start[demand]), waypoint
    units = min(traffic.weight[path], 1.0)
    place = place_for(traffic, demand, stops, path if units == traffic.weight[path] else -1)
    if place < 0 or not may_visit(state, demand, stops):
        return False
    transfer(state.policies.draft, demand, path, units, place, stops)
    return is_quick_enough(state, state.policies.draft, demand)


@part
def _best_waypoint(state: State, demand: int, waypoints: Indexes) -> int:
    """The waypoint that lowers the peak most for one flow, or -1 if none does."""
    policies, best, least = state.policies, -1, _end_trial(state.loads)
    take_off(state, demand)
    floor = _end_trial(state.loads)
    for waypoint in waypoints:
        if floor >= least * LOWER:  # the peak lies elsewhere
            break
        if _draft(state, demand, as_int(waypoint)):
            send_change(state, demand, policies.draft, False)
            peak = _end_trial(state.loads)
            if peak < least * LOWER:
                best, least = as_int(waypoint), peak
        copy_lists(policies.traffic, policies.draft, demand)
    return best


@inner_kernel
def steer_greedily(state: State, demands: Indexes, waypoints: Indexes) -> None:
    """Give each flow of these demands that follows the IGP the waypoint that is best just now."""
    policies, traffic, tally = state.policies, state.policies.traffic, state.loads.tally
    for each in demands:
        demand, path = as_int(each), as_int(traffic.path_start[each])
        steered = length_of(segments_of(traffic, traffic.segments, path), traffic.target[demand])
        if steered or tally.policy_changes >= policies.most_changes:
            continue
        for _ in range(as_int(np.ceil(traffic.weight[path]))):
            units, best = min(traffic.weight[path], 1.0), _best_waypoint(state, demand, waypoints)
            if best < 0:  # its other flows would fare no better
                break
            _draft(state, demand, best)
            shift = units * checksum(policies.stops[:1])
            adopt(state, demand, policies.draft, policies.drift[demand] + shift)
            keep_trial(state.loads)
