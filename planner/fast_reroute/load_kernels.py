"""The part of a failure's traffic that needs no repair rules: what runs into each dead hop."""

from typing import NamedTuple

from planner.routing.arrays import Flags, Floats, Forwarding, Indexes
from planner.routing.compile import as_int, inner_kernel, part
from planner.routing.ecmp import Wave, receiver, spread_from, sum_along


class Cut(NamedTuple):
    """A failure's dead hops, each at its *place*, and what `cut_flows` finds out about it."""

    hop: Indexes
    tail: Indexes
    head: Indexes
    share: Floats  # [destination, place]: of its router's traffic
    is_dead: Floats  # per arc, 1 or 0
    blocked: Flags  # [destination, vertex]: some path meets a dead hop, or has no way on
    caught: Floats  # [destination, place]: the traffic that runs into each dead hop
    change: Floats  # per hop, the load that it gains or loses


@part
def _stop_at(
    forwarding: Forwarding, cut: Cut, target: int, place: int, flow: Floats, wave: Wave
) -> None:
    """Take what is left on a dead hop off it, and off everything that follows."""
    mbps, head = flow[cut.tail[place]] * cut.share[target, place], as_int(cut.head[place])
    cut.caught[target, place] = mbps
    cut.change[cut.hop[place]] -= mbps
    flow[head] -= mbps
    for step in range(spread_from(forwarding, target, head, mbps, wave)[0]):
        cut.change[forwarding.hops.carrier[wave.arc[step]]] -= wave.mbps[step]
        flow[receiver(forwarding, as_int(wave.arc[step]))] -= wave.mbps[step]


@inner_kernel
def cut_flows(
    forwarding: Forwarding,
    cut: Cut,
    targets: Indexes,
    places: Indexes,
    flows: Floats,
    scratch: tuple[Wave, Floats],
) -> None:
    """Stop the traffic to these destinations at the dead hops.

    `places` and `flows` have a row for each: the places from the farthest on, and all that passes
    each vertex. The flows are used up.
    """
    wave = scratch[0]
    met = scratch[1]
    for row in range(len(targets)):
        target = as_int(targets[row])
        distance = forwarding.distance[target]
        order = forwarding.order[target, : forwarding.reached[target]]
        for vertex in range(len(met)):
            met[vertex] = 1
        sum_along(forwarding, distance, order, cut.is_dead, True, 1.0, met, wave)
        for vertex in range(len(met)):
            cut.blocked[target, vertex] = met[vertex] > 0
        for place in places[row]:
            if cut.share[target, place] > 0:
                _stop_at(forwarding, cut, target, as_int(place), flows[row], wave)
