"""Moving the traffic that a change touches: off its old paths, and onto its new ones.

First every leg keeps its ends and follows the repaired routes. Then the few demands that now have
other legs swap them. Rates and loads have a column per traffic matrix.
"""

from typing import NamedTuple

import numpy as np

from planner.routing.areas import has_dead_end
from planner.routing.arrays import (
    SHORTEST_PATHS,
    Floats,
    Forwarding,
    Indexes,
    Legs,
    Lists,
)
from planner.routing.compile import as_int, inline_part, part
from planner.routing.ecmp import Wave, enqueue, most_next_hops, next_hops, receiver, sender, spread
from planner.routing.repair import Mending, mark_behind, repair
from planner.routing.shortest_paths import leads_on

_CANCELLED = 1e-14  # what rounding leaves of two opposite flows, as a share of them


class Offered(NamedTuple):
    """The legs before the change, and their rates."""

    legs: Legs
    by_end: Lists  # those that follow shortest paths; each list is sorted by start
    starts: Indexes  # of `by_end.items`
    rates: Floats  # [demand, matrix]
    flows: Floats = np.empty((0, 0))  # optional, for one matrix: as `loading.load_legs` fills it


class Scratch(NamedTuple):
    """Room to work in. `flow` is all zero between uses."""

    mending: Mending
    wave: Wave
    flow: Floats  # [vertex, matrix]
    hops: Indexes  # one vertex's next hops, before and after
    moved: Indexes  # the legs to the latest destination whose paths may have changed

    @classmethod
    def of(cls, forwarding: Forwarding, offered: Offered) -> "Scratch":
        return cls(
            Mending.of(forwarding.graph),
            Wave.of(forwarding),
            np.zeros((len(forwarding.graph.is_lan), offered.rates.shape[1])),
            np.empty(2 * most_next_hops(forwarding).max(initial=0) + 2, np.int32),
            np.empty(np.diff(offered.by_end.start).max(initial=0) + 1, np.int32),
        )


@inline_part
def list_legs(offered: Offered, destination: int, starts: Indexes, moved: Indexes) -> int:
    """Put the legs from these starts to the destination in `moved`, and return how many."""
    first, last = offered.by_end.start[destination], offered.by_end.start[destination + 1]
    count = 0
    for start in starts[: len(starts) if last > first else 0]:
        slot, span = as_int(first), last - first
        while span > 1:
            half = span >> 1
            slot += half * (offered.starts[slot + half - 1] < start)
            span -= half
        while slot < last and offered.starts[slot] == start:
            moved[count] = offered.by_end.items[slot]
            count += 1
            slot += 1
    return count


@part
def _carry(
    forwarding: Forwarding,
    legs: Legs,
    chosen: Indexes,
    rates: Floats,
    sign: float,
    scratch: Scratch,
    load: Floats,
) -> None:
    """Add `sign` times the traffic of these legs, which share their end, to `load`."""
    wave, flow, size = scratch.wave, scratch.flow, 0
    distance = forwarding.distance[legs.end[chosen[0]]]
    for leg in chosen:
        start, share = as_int(legs.start[leg]), sign * legs.share[leg]
        size = enqueue(wave, size, distance, start, share * rates[legs.demand[leg], 0])
        for matrix in range(1, rates.shape[1]):
            flow[start, matrix] += share * rates[legs.demand[leg], matrix]
    steps, _ = spread(forwarding, distance, wave, size, -1.0)
    for step in range(steps):
        load[forwarding.hops.carrier[wave.arc[step]], 0] += wave.mbps[step]
    if rates.shape[1] == 1:
        return
    for step in range(steps):  # the other matrices follow the trail of the first
        arc = as_int(wave.arc[step])
        for matrix in range(1, rates.shape[1]):
            mbps = flow[sender(forwarding, arc), matrix] * wave.share[step]
            flow[receiver(forwarding, arc), matrix] += mbps
            load[forwarding.hops.carrier[arc], matrix] += mbps
    for place in range(steps + len(chosen)):
        on_trail = place < steps
        arc = as_int(wave.arc[place if on_trail else 0])
        node = receiver(forwarding, arc) if on_trail else legs.start[chosen[place - steps]]
        for matrix in range(1, rates.shape[1]):
            flow[node, matrix] = 0


@part
def _shift(
    before: Forwarding,
    after: Forwarding,
    destination: int,
    marked: int,
    flow: Floats,
    scratch: Scratch,
    load: Floats,
) -> None:
    """What `_carry` does in two passes, given all that passes each vertex.

    Where next hops differ, the flow goes off the old ones and onto the new. Both amounts then
    follow the new routes, and cancel where those meet.
    """
    old, new = before.distance[destination], after.distance[destination]
    wave, hops, carrier = scratch.wave, scratch.hops, after.hops.carrier
    size, largest = 0, 0.0
    for each in scratch.mending.marked[:marked]:
        vertex = as_int(each)
        if flow[vertex] == 0:
            continue
        middle = next_hops(before, old, vertex, hops, 0)
        end = next_hops(after, new, vertex, hops, middle)
        differs = end != 2 * middle
        for place in range(0 if differs else middle):
            differs |= hops[place] != hops[middle + place]
        for place in range(end if differs else 0):
            arc = as_int(hops[place])
            mbps = flow[vertex] / (-middle if place < middle else end - middle)
            load[carrier[arc], 0] += mbps
            size = enqueue(wave, size, new, receiver(after, arc), mbps)
            largest = max(largest, flow[vertex])
    for step in range(spread(after, new, wave, size, _CANCELLED * largest)[0]):
        load[carrier[wave.arc[step]], 0] += wave.mbps[step]


@part
def reroute(
    before: Forwarding,
    after: Forwarding,
    destination: int,
    changes: int,
    offered: Offered,
    scratch: Scratch,
    load: Floats,
) -> int:
    """Repair one row of `after`, which is a copy of that in `before`, and move its traffic.

    Returns the length of `scratch.mending.marked`, which has all that may have changed. The row's
    `order` is left as it was.
    """
    marked, listed = repair(after, after.distance[destination], scratch.mending, changes)
    marked = mark_behind(before, destination, scratch.mending, marked, listed)
    after.dead_end[destination] = has_dead_end(after, destination)
    if len(offered.flows):
        _shift(before, after, destination, marked, offered.flows[destination], scratch, load)
        return marked
    moved = list_legs(offered, destination, scratch.mending.marked[:marked], scratch.moved)
    if moved:
        chosen = scratch.moved[:moved]
        _carry(before, offered.legs, chosen, offered.rates, -1.0, scratch, load)
        _carry(after, offered.legs, chosen, offered.rates, 1.0, scratch, load)
    return marked


@inline_part
def reroute_in_place(
    before: Forwarding,
    after: Forwarding,
    destination: int,
    changes: int,
    offered: Offered,
    scratch: Scratch,
    load: Floats,
) -> bool:
    """A short cut for `reroute` after failures in one area without LANs, given `offered.flows`.

    It applies if each router that loses a next hop keeps another, so that no distance changes.
    """
    mending, distance, marked = scratch.mending, after.distance[destination], 0
    for place in range(changes):
        arc = as_int(mending.changed[place])
        if leads_on(before.graph, distance, sender(after, arc), arc):
            if not next_hops(after, distance, sender(after, arc), scratch.hops, 0):
                return False
            is_new = True
            for earlier in mending.marked[:marked]:
                is_new &= earlier != sender(after, arc)
            mending.marked[marked] = sender(after, arc)
            marked += is_new
    _shift(before, after, destination, marked, offered.flows[destination], scratch, load)
    return True


@part
def _send(
    forwarding: Forwarding,
    legs: Legs,
    leg: int,
    rates: Floats,
    sign: float,
    scratch: Scratch,
    load: Floats,
) -> None:
    if legs.arc[leg] == SHORTEST_PATHS:
        scratch.moved[0] = leg
        _carry(forwarding, legs, scratch.moved[:1], rates, sign, scratch, load)
    for matrix in range(rates.shape[1] if legs.arc[leg] >= 0 else 0):
        load[legs.arc[leg], matrix] += sign * legs.share[leg] * rates[legs.demand[leg], matrix]


@inline_part
def swap_legs(
    after: Forwarding,
    offered: Offered,
    old_range: tuple[int, int],
    new: Legs,
    new_range: tuple[int, int],
    scratch: Scratch,
    load: Floats,
) -> None:
    """Once every row is rerouted, move one demand from its old legs to these new ones."""
    old, (old_leg, old_end), (new_leg, new_end) = offered.legs, old_range, new_range
    while old_leg < old_end or new_leg < new_end:
        is_same = (
            old_leg < old_end
            and new_leg < new_end
            and old.start[old_leg] == new.start[new_leg]
            and old.end[old_leg] == new.end[new_leg]
            and old.arc[old_leg] == new.arc[new_leg]
            and old.share[old_leg] == new.share[new_leg]
        )
        if old_leg < old_end and not is_same:
            _send(after, old, old_leg, offered.rates, -1.0, scratch, load)
        if new_leg < new_end and not is_same:
            _send(after, new, new_leg, offered.rates, 1.0, scratch, load)
        old_leg, new_leg = old_leg + 1, new_leg + 1


def without_residue(load: Floats, before: Floats) -> Floats:
    """Zero what rounding leaves of traffic that has all gone, in place."""
    load[load < 1e-12 * before.max(initial=0)] = 0
    return load
