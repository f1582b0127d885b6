"""The routes and loads after an edit or a failure, by repairing those from before it."""

from dataclasses import replace
from typing import Any

import numpy as np

from planner.routing.arrays import (
    KIND_SHIFT,
    UNREACHABLE,
    Floats,
    Forwarding,
    Indexes,
    Legs,
)
from planner.routing.compile import as_int, in_parallel, inner_kernel, part
from planner.routing.forwarding import empty_forwarding
from planner.routing.network import Mask, Network
from planner.routing.queues import NODE_BITS, NODE_MASK, heap_pop, heap_push
from planner.routing.repair import Mending, is_affected
from planner.routing.rerouting import Offered, Scratch, reroute, swap_legs, without_residue
from planner.routing.routes import Routes
from planner.routing.shortest_paths import blocks

MOST_CHANGES = 0.05
"""When more than this share of the arcs change, routing afresh is quicker."""
FEW_CHANGES = 64  # which are repaired whatever their share


@part
def _merge_order(
    before: Forwarding, after: Forwarding, row: int, mending: Mending, marked: int
) -> bool:
    """Sort the marked vertices back in. Returns whether any has another kind of route, or none."""
    old, new, heap = before.distance[row], after.distance[row], mending.heap
    kept, order = before.order[row, : before.reached[row]], after.order[row]
    size, differs = 0, False
    for vertex in mending.marked[:marked]:
        differs |= old[vertex] >> KIND_SHIFT != new[vertex] >> KIND_SHIFT
        if old[vertex] != new[vertex] < UNREACHABLE:
            size = heap_push(heap, size, new[vertex] << NODE_BITS | vertex)
    count = 0
    for place in range(len(kept) + 1):
        is_last = place == len(kept)
        if is_last or old[kept[place]] == new[kept[place]]:
            while size > 0 and (is_last or heap[0] >> NODE_BITS < new[kept[place]]):
                order[count], size = heap[0] & NODE_MASK, heap_pop(heap, size)
                count += 1
            if not is_last:
                order[count] = kept[place]
                count += 1
    after.reached[row] = count
    return differs


@inner_kernel
def _follow_rows(
    before: Forwarding,
    after: Forwarding,
    rows: Indexes,
    changes: int,
    offered: Offered,
    scratch: Scratch,
    load: Floats,
) -> bool:
    """Copy and repair these rows. Returns whether some demand may have other legs now."""
    differs = False
    for each in rows:
        row = as_int(each)
        was, distance = before.distance[row], after.distance[row]
        for vertex in range(len(distance)):
            distance[vertex] = was[vertex]
        if is_affected(after.graph, distance, scratch.mending, changes):
            marked = reroute(before, after, row, changes, offered, scratch, load)
            differs |= _merge_order(before, after, row, scratch.mending, marked)
            differs |= before.dead_end[row] | after.dead_end[row]
        else:
            old_order, order = before.order[row], after.order[row]
            for place in range(before.reached[row]):
                order[place] = old_order[place]
            after.reached[row], after.dead_end[row] = before.reached[row], before.dead_end[row]
    return differs


@inner_kernel
def _swap_all(
    after: Forwarding, offered: Offered, new: Legs, scratch: Scratch, load: Floats
) -> None:
    old = offered.legs
    old_end = new_end = 0
    for demand in range(len(offered.rates)):
        old_first, new_first = old_end, new_end
        while old_end < len(old.demand) and old.demand[old_end] == demand:
            old_end += 1
        while new_end < len(new.demand) and new.demand[new_end] == demand:
            new_end += 1
        swap_legs(after, offered, (old_first, old_end), new, (new_first, new_end), scratch, load)


def _has_same_shape(before: Forwarding, after: Forwarding) -> bool:
    """Whether only costs, and what is up, tell two states apart."""

    def shape(each: Forwarding) -> list[Any]:
        return [*each.graph[:2], *each.graph[3:], *each.hops, *each.destinations, *each.borders]

    return all(map(np.array_equal, shape(before), shape(after)))


def _can_repair(earlier: Routes, network: Network, after: Forwarding) -> bool:
    before = earlier.forwarding
    if network.traffic is not earlier.network.traffic or not _has_same_shape(before, after):
        return False
    old, new = (each.graph.cost for each in (before, after))
    if network.has_areas:  # see `repair`
        links = len(after.hops.carrier)
        if ((old[:links] >= UNREACHABLE) & (new[:links] < UNREACHABLE)).any():
            return False
        if network.plan.area_rules != earlier.network.plan.area_rules:
            return False
    return int(np.count_nonzero(old != new)) <= max(MOST_CHANGES * len(old), FEW_CHANGES)


def follow(
    earlier: Routes, load: Floats, rates: Floats, network: Network, mask: Mask
) -> tuple[Routes, Floats] | None:
    """The routes and loads of `rates` in a new state, given their `load` on the `earlier` routes.

    Returns `None` if the change is more than metrics, capacities and failures.
    """
    before, after = earlier.forwarding, empty_forwarding(network, mask)
    if not _can_repair(earlier, network, after):
        return None
    changed = np.flatnonzero(before.graph.cost != after.graph.cost)
    segments = network.traffic.segments
    pinned = ~segments[segments < 0]
    differs = (
        before.monitored != after.monitored
        or not np.array_equal(before.node_up, after.node_up)
        or not np.array_equal(before.arc_up[pinned], after.arc_up[pinned])
    )
    if not len(changed):
        tables = ("distance", "order", "reached", "dead_end")
        after = after._replace(**{name: getattr(before, name) for name in tables})
        if not differs:
            return replace(earlier, network=network, mask=mask, forwarding=after), load
    offered, moved = earlier.offered(rates[:, None]), load[:, None].copy()

    def repair_block(rows: Indexes) -> tuple[bool, Floats]:
        scratch, change = Scratch.of(after, offered), np.zeros(moved.shape)
        scratch.mending.changed[: len(changed)] = changed
        scratch.mending.old_cost[: len(changed)] = before.graph.cost[changed]
        return _follow_rows(before, after, rows, len(changed), offered, scratch, change), change

    rows = np.flatnonzero(before.reached * len(changed)).astype(np.int32)
    for block_differs, change in in_parallel(repair_block, blocks(after.graph, rows)):
        differs, moved = differs or block_differs, moved + change
    routes = replace(earlier, network=network, mask=mask, forwarding=after)
    if differs:
        routes = Routes.over(network, mask, after, network.traffic)
        _swap_all(after, offered, routes.legs, Scratch.of(after, offered), moved)
    return routes, without_residue(moved[:, 0], load)
