"""Annealing over metrics."""

import numpy as np

from planner.routing.arrays import Floats, Forwarding, Integers
from planner.routing.compile import as_int, inner_kernel, macro, part
from planner.routing.ecmp import sender, sum_along
from planner.routing.shortest_paths import leads_on, offer
from planner.te.kernels.chance import any_scale, below, chance
from planner.te.kernels.metric_trials import (
    added_changes,
    end_move,
    keep_move,
    make_move,
    undo_move,
)
from planner.te.kernels.objective import is_acceptable, reset_weights
from planner.te.kernels.segment_lists import is_quick_enough
from planner.te.kernels.state import Batch, Cases, Loads, Metrics, State, select

FAR = 1 << 40
"""A slack that no change of a metric makes up for."""


@part
def _hot_cell(loads: Loads) -> int:
    """A cell drawn by its weight."""
    rest = np.random.random() * loads.tally.total
    for cell in range(len(loads.weight)):
        rest -= loads.weight[cell]
        if rest < 0:
            return cell
    return 0


@part
def _carries(forwarding: Forwarding, distance: Integers, flow: Floats, arc: int) -> bool:
    node = sender(forwarding, arc)
    return flow[node] > 0 and leads_on(forwarding.graph, distance, node, arc)


@part
def _slack(forwarding: Forwarding, distance: Integers, arc: int) -> int:
    """How much longer the way over an arc is than the route of the router that it leaves."""
    return as_int(offer(forwarding.graph, distance, arc) - distance[sender(forwarding, arc)])


@part
def _upstream(forwarding: Forwarding, distance: Integers, flow: Floats, arc: int) -> int:
    """An arc by which traffic comes to this one, a random few hops before; or this one itself."""
    hops = forwarding.hops
    while chance(0.5):
        node, seen = sender(forwarding, arc), 0
        for other in hops.in_arcs[hops.in_start[node] : hops.in_start[node + 1]]:
            if _carries(forwarding, distance, flow, as_int(other)):
                seen += 1
                if below(seen) == 0:
                    arc = as_int(other)
    return arc


@part
def _rival(forwarding: Forwarding, distance: Integers, arc: int) -> tuple[int, int]:
    """The best other way out of an arc's tail, and by what metric it is longer than the best."""
    hops, cost = forwarding.hops, forwarding.graph.cost
    node, rival, least = sender(forwarding, arc), arc, FAR
    for other in hops.out_arcs[hops.out_start[node] : hops.out_start[node + 1]]:
        slack = _slack(forwarding, distance, as_int(other))
        turns_back = slack == cost[other] + cost[other ^ 1]
        if other != arc and 0 <= slack < least and not turns_back:
            rival, least = as_int(other), slack
    return rival, least // 2


@part
def relieve(cases: Cases, metrics: Metrics, cell: int) -> tuple[int, int]:
    """An arc, and a step in its metric that just takes some traffic off the cell, or splits it."""
    case, hot = divmod(cell, len(metrics.value))
    forwarding = select(cases, case)
    arc, rival, least, samples = hot, hot, FAR, any_scale(6.0)
    for _ in range(40):
        destination = below(len(forwarding.distance))
        distance, flow = forwarding.distance[destination], cases.flow[case, destination]
        used = as_int(metrics.twin[hot] if metrics.twin[hot] >= 0 and chance(0.5) else hot)
        if _carries(forwarding, distance, flow, used):
            feeder = _upstream(forwarding, distance, flow, used)
            other, slack = _rival(forwarding, distance, feeder)
            if slack < least:
                arc, rival, least = feeder, other, slack
            samples -= 1
            if samples == 0:
                break
    if rival == arc:
        return hot, 0
    step, carrier = max(least + below(2), 1), forwarding.hops.carrier
    if chance(0.35):
        return as_int(carrier[rival]), -step
    return (hot if chance(0.5) else as_int(carrier[arc])), step


@part
def attract(cases: Cases, arc: int) -> int:
    """A step in an arc's metric that just puts it on the shortest paths to some destination."""
    forwarding, least = select(cases, 0), FAR
    for _ in range(any_scale(16.0)):
        slack = _slack(forwarding, forwarding.distance[below(len(forwarding.distance))], arc)
        if 0 < slack < least:
            least = slack
    return -(least // 2 + below(2)) if least < min(forwarding.graph.cost[arc], FAR) else 0


@part
def changed_arc(metrics: Metrics) -> int:
    """An arc that has been changed, or -1."""
    arc, seen = -1, 0
    for other in metrics.free_arcs:
        seen += metrics.value[other] != metrics.original[other]
    rank = below(seen)
    for other in metrics.free_arcs:
        rank -= metrics.value[other] != metrics.original[other]
        if rank < 0:
            return as_int(other)
    return arc


@part
def add_to_move(metrics: Metrics, count: int, arc: int, value: int) -> int:
    """Add an arc's new value, or 0 for its original one. Returns the size of the move."""
    for each in range(count):
        if metrics.move_arcs[each] // 2 == arc // 2:
            return count
    for side in range(1 + metrics.symmetric):
        if arc >= 0 and metrics.is_free[arc ^ side]:
            metrics.move_arcs[count] = arc ^ side
            metrics.move_values[count] = value if value else metrics.original[arc ^ side]
            count += 1
    return count


@part
def _propose(cases: Cases, metrics: Metrics, loads: Loads) -> tuple[int, int]:
    """An arc and a new value for it, or 0 for its original one."""
    kind = np.random.random()
    if kind < 0.05:
        return changed_arc(metrics), 0
    arc, step = as_int(metrics.free_arcs[below(len(metrics.free_arcs))]), 0
    if kind < 0.45:
        arc, step = relieve(cases, metrics, _hot_cell(loads))
    elif kind < 0.6:
        arc, step = relieve(cases, metrics, arc)
    elif kind < 0.8:
        step = attract(cases, arc)
    if step == 0:
        step = any_scale(2.0 + metrics.value[arc]) * (1 if chance(0.5) else -1)
    return arc, min(max(metrics.value[arc] + step, metrics.lowest), metrics.highest)


@part
def delays_hold(state: State) -> bool:
    """Measure again the delays to the destinations that the trial has touched, and check them."""
    delays, traffic, tally = state.delays, state.policies.traffic, state.loads.tally
    forwarding, worst = select(state.cases, 0), True
    for row in state.repair.saved_rows[: tally.saved]:
        if row < len(delays.slowest):
            distance, slowest, wave = forwarding.distance[row], delays.slowest[row], state.wave
            vertices, delay = delays.vertices, delays.arc_delay
            sum_along(forwarding, distance, vertices, delay, worst, -np.inf, slowest, wave)
            tally.work += len(slowest)
    for demand in delays.limited:
        tally.work += 1
        if not is_quick_enough(state, traffic, as_int(demand)):
            return False
    return True


@macro
def _try_metric(state: State, arc: int, value: int, fee: float, temperature: float) -> None:
    """At the cap on changes, a new one has to take the place of an old one."""
    metrics = state.metrics
    room = metrics.most_changes - state.loads.tally.metric_changes
    count = add_to_move(metrics, 0, arc, value)
    if added_changes(metrics, count) > room:
        count = add_to_move(metrics, count, changed_arc(metrics), 0)
    added = added_changes(metrics, count)
    if count == 0 or added > room:
        return
    make_move(state, count)
    accepted = is_acceptable(state.loads, fee * added, temperature)
    if accepted and delays_hold(state):
        keep_move(state, count)
    else:
        undo_move(state, count)
        if accepted:
            delays_hold(state)
    end_move(state)


@inner_kernel
def move_metrics(state: State, batch: Batch) -> None:
    """Try moves until the batch has had its moves or its work."""
    np.random.seed(batch.seed)
    reset_weights(state.loads)
    tally = state.loads.tally
    last_work = tally.work + batch.work
    for move in range(batch.moves):
        if tally.work > last_work:
            break
        tally.moves += 1
        tally.work += 4 + len(state.loads.weight) // 64
        if len(batch.reverts):
            arc, value = as_int(batch.reverts[move]), 0
        else:
            arc, value = _propose(state.cases, state.metrics, state.loads)
        _try_metric(state, arc, value, batch.fee, batch.temperature)
