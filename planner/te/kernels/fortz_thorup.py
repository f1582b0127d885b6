"""One iteration of the local search of Fortz and Thorup (2000)."""

from typing import NamedTuple

import numpy as np

from planner.routing.arrays import UNREACHABLE, Flags, Integers
from planner.routing.compile import inner_kernel, macro, part
from planner.te.kernels.chance import below, chance
from planner.te.kernels.metric_trials import end_move, keep_move, make_move, undo_move
from planner.te.kernels.state import Loads, State

BREAKS = (0.0, 1 / 3, 2 / 3, 9 / 10, 1.0, 11 / 10)
SLOPES = (1.0, 3.0, 10.0, 70.0, 500.0, 5000.0)


class Memory(NamedTuple):
    """The settings visited, known by the hash Σ key × metric, and the best neighbour so far."""

    key: Integers
    visited: Flags
    best_arcs: Integers
    best_values: Integers


@part
def _cost(load: float, capacity: float) -> float:
    cost, slope_before = 0.0, 0.0
    for piece in range(len(BREAKS)):
        cost += (SLOPES[piece] - slope_before) * max(load - BREAKS[piece] * capacity, 0.0)
        slope_before = SLOPES[piece]
    return cost


@part
def _rise(loads: Loads) -> float:
    rise = 0.0
    for cell in loads.touched[: loads.tally.touched]:
        load, capacity = loads.load[cell], loads.capacity[cell]
        rise += _cost(load + loads.change[cell], capacity) - _cost(load, capacity)
    return rise


@part
def _even_balancing(state: State) -> int:
    """Make a random subset of a node's arcs its next hops to some destination.

    Returns the size of the move, or 0 if the metrics that it takes are out of range.
    """
    graph, metrics = state.cases.forwarding.graph, state.metrics
    node, distance = below(len(graph.is_lan)), state.cases.distance[0, below(len(graph.is_lan))]
    count, level = 0, 0
    for arc in graph.out_arcs[graph.out_start[node] : graph.out_start[node + 1]]:
        if metrics.is_free[arc] and distance[graph.head[arc]] < UNREACHABLE:
            metrics.move_arcs[count], metrics.move_values[count] = arc, chance(0.6)
            if metrics.move_values[count]:
                level = max(level, distance[graph.head[arc]] // 2 + metrics.lowest)
            count += 1
    for each in range(count):
        arc = metrics.move_arcs[each]
        even = level - distance[graph.head[arc]] // 2
        chosen = metrics.move_values[each]
        metrics.move_values[each] = even if chosen else max(metrics.value[arc], even + 1)
        if level == 0 or metrics.move_values[each] > metrics.highest:
            return 0
    return count


@macro
def _neighbour(state: State) -> int:
    """A random move, from the two kinds in proportion to their numbers. Returns its size."""
    metrics, nodes = state.metrics, state.cases.distance.shape[2]
    singles = len(metrics.free_arcs) * (metrics.highest - metrics.lowest)
    if not chance(singles / (singles + nodes * nodes)):
        return _even_balancing(state)
    metrics.move_arcs[0] = metrics.free_arcs[below(len(metrics.free_arcs))]
    metrics.move_values[0] = metrics.lowest + below(metrics.highest - metrics.lowest + 1)
    return 1


@part
def _hash_after(state: State, memory: Memory, present: int, count: int) -> int:
    metrics = state.metrics
    for each in range(count):
        arc = metrics.move_arcs[each]
        present += memory.key[arc] * (metrics.move_values[each] - metrics.value[arc])
    return present % len(memory.visited)


@inner_kernel
def step_to_best_neighbour(
    state: State, memory: Memory, seed: int, samples: int, most_work: int
) -> float:
    """Move to the cheapest unvisited setting among a sample, even uphill. Returns the rise in cost.

    Neighbours that route exactly as the present setting does are passed over.
    """
    metrics, tally = state.metrics, state.loads.tally
    np.random.seed(seed)
    present, size, least, last_work = 0, 0, np.inf, tally.work + most_work
    for arc in metrics.free_arcs:
        present += memory.key[arc] * metrics.value[arc]
    memory.visited[present % len(memory.visited)] = True
    for _ in range(samples):
        if tally.work > last_work:
            break
        tally.moves += 1
        count = _neighbour(state)
        if memory.visited[_hash_after(state, memory, present, count)]:
            continue
        make_move(state, count)
        rise = _rise(state.loads)
        if (
            rise < least
            and tally.touched > 0
            and abs(rise) > 1e-9 * state.loads.load[state.loads.touched[0]]
        ):
            least, size = rise, count
            for each in range(count):
                memory.best_arcs[each] = metrics.move_arcs[each]
                memory.best_values[each] = metrics.move_values[each]
        undo_move(state, count)
        end_move(state)
    for each in range(size):
        metrics.move_arcs[each] = memory.best_arcs[each]
        metrics.move_values[each] = memory.best_values[each]
    make_move(state, size)
    keep_move(state, size)
    end_move(state)
    return least if size else 0.0
