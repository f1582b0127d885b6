"""Finding the demands that load a cell."""

from typing import NamedTuple

import numpy as np

from planner.routing.arrays import SHORTEST_PATHS, Flags, Floats, Indexes, Lists
from planner.routing.compile import as_int, inline_part, part
from planner.routing.ecmp import next_hops, spread_from, sum_along
from planner.te.kernels.segment_lists import legs_of
from planner.te.kernels.state import State, select


class Crossers(NamedTuple):
    """The largest demands on the cell that was last asked about, and room to find them."""

    demands: Indexes
    mbps: Floats  # of `demands`, falling
    by_target: Lists  # the demands that may move and that the plan leaves to the IGP
    is_special: Flags  # per demand: it may move, and the plan gives it lists or an exit group
    passes: Flags  # per destination, whether traffic to it crosses the cell
    share: Floats  # per vertex
    indicator: Floats  # per direction of a link; all zero between uses


@inline_part
def _offer(found: Crossers, count: int, demand: int, mbps: float) -> int:
    if mbps <= 0 or (count == len(found.mbps) and mbps <= found.mbps[count - 1]):
        return count
    count = min(count + 1, len(found.mbps))
    place = count - 1
    while place > 0 and found.mbps[place - 1] < mbps:
        found.mbps[place], found.demands[place] = found.mbps[place - 1], found.demands[place - 1]
        place -= 1
    found.mbps[place], found.demands[place] = mbps, demand
    return count


@part
def _share_on(state: State, found: Crossers, demand: int, arc: int) -> float:
    forwarding, legs, wave, share = state.cases.forwarding, state.policies.legs, state.wave, 0.0
    for leg in range(legs_of(state, state.policies.traffic, demand, 0)[0]):
        end, start = as_int(legs.end[leg]), as_int(legs.start[leg])
        if legs.arc[leg] == arc:
            share += legs.share[leg]
        elif legs.arc[leg] == SHORTEST_PATHS and found.passes[end]:
            for step in range(spread_from(forwarding, end, start, legs.share[leg], wave)[0]):
                share += wave.mbps[step] * (forwarding.hops.carrier[wave.arc[step]] == arc)
    return share


@part
def find_crossers(state: State, found: Crossers, cell: int, blur: float) -> int:
    """List the demands that put most on a cell, and return how many there are.

    With a `blur` of up to 1, each is taken for smaller than it is, by chance.
    """
    policies, wave, count = state.policies, state.wave, 0
    case, arc = divmod(cell, len(found.indicator))
    forwarding, rates = select(state.cases, case), policies.rates[case]
    tail, (start, listed) = (
        as_int(forwarding.hops.tail_node[arc]),
        (found.by_target.start, found.by_target.items),
    )
    found.indicator[arc] = 1
    for target in range(len(found.passes)):
        distance, through = forwarding.distance[target], state.cases.flow[case, target, tail]
        found.passes[target] = False
        if through * 1e9 > state.loads.load[cell]:
            for hop in range(next_hops(forwarding, distance, tail, wave.arc, 0)):
                found.passes[target] |= forwarding.hops.carrier[wave.arc[hop]] == arc
        if not found.passes[target] or (count == len(found.mbps) and through <= found.mbps[-1]):
            continue
        vertices, mean = state.delays.vertices, False
        sum_along(forwarding, distance, vertices, found.indicator, mean, 0.0, found.share, wave)
        state.loads.tally.work += len(vertices)
        for demand in listed[start[target] : start[target + 1]]:
            mbps = rates[demand] * found.share[policies.traffic.source[demand]]
            if mbps > 0 and policies.drift[demand] == 0:
                mbps *= (1 - blur * np.random.random()) ** 3
                count = _offer(found, count, as_int(demand), mbps)
    found.indicator[arc] = 0
    for demand in range(len(rates)):
        if (found.is_special[demand] or policies.drift[demand] != 0) and rates[demand] > 0:
            mbps = rates[demand] * _share_on(state, found, demand, arc)
            count = _offer(found, count, demand, mbps * (1 - blur * np.random.random()) ** 3)
            state.loads.tally.work += 2
    state.loads.tally.work += len(rates) // 32
    return count
