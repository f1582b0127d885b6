"""Putting a change of metrics on trial, at a cost that depends only on what it moves.

Nodes whose next hops change take their traffic off the old hops and put it on the new ones, and
only that difference travels on.
"""

from planner.routing.arrays import UNREACHABLE, Floats, Graph, Integers
from planner.routing.compile import as_int, inline_part, macro, part
from planner.routing.ecmp import enqueue, next_hops, receiver, spread
from planner.routing.repair import Mending, is_affected, note_change, repair
from planner.te.kernels.objective import add_load, add_trail, discard_trial, keep_trial
from planner.te.kernels.state import Metrics, State, select

NOTHING = 1e-12
"""Of the traffic that was moved, the share that is left where a loss and a gain have cancelled."""


@part
def _copy(source: Integers | Floats, target: Integers | Floats) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inline_part
def _save_row(state: State, destination: int) -> None:
    cases, saved, tally = state.cases, state.repair, state.loads.tally
    row = cases.selected * cases.distance.shape[1] + destination
    if not saved.is_saved[row]:
        saved.is_saved[row], saved.saved_rows[tally.saved] = True, row
        _copy(cases.distance[cases.selected, destination], saved.saved_distance[tally.saved])
        _copy(cases.flow[cases.selected, destination], saved.saved_flow[tally.saved])
        tally.saved += 1


@inline_part
def _swap_costs(graph: Graph, mending: Mending, changes: int) -> None:
    for place in range(changes):
        arc = mending.changed[place]
        graph.cost[arc], mending.old_cost[place] = mending.old_cost[place], graph.cost[arc]


@part
def _shifts_a_loss(state: State, distance: Integers, changes: int, listed: int) -> bool:
    """Whether some node now sends another share of its traffic to a router that has no route."""
    forwarding, mending, wave = state.cases.forwarding, state.repair.mending, state.wave
    for node in mending.listed[:listed]:
        difference = 0.0
        for sign in (-1, 1):
            _swap_costs(forwarding.graph, mending, changes)
            labels = state.repair.before if sign < 0 else distance
            size = enqueue(wave, 0, labels, as_int(node), 1.0)
            difference += sign * spread(forwarding, labels, wave, size, 0.0)[1]
        if abs(difference) > NOTHING:
            return True
    return False


@part
def _reroute(state: State, destination: int, changes: int) -> None:
    forwarding, case = state.cases.forwarding, state.cases.selected
    wave, mending, loads = state.wave, state.repair.mending, state.loads
    distance, flow = forwarding.distance[destination], state.cases.flow[case, destination]
    _save_row(state, destination)
    _copy(distance, state.repair.before)
    marked, listed = repair(forwarding, distance, mending, changes)
    loads.tally.work += len(distance) // 32 + 2 * listed + marked
    if forwarding.dead_end[destination]:
        loads.tally.loses |= _shifts_a_loss(state, distance, changes, listed)
    size, moved, first_cell = 0, 0.0, case * len(forwarding.arc_up)
    for sign in (-1, 1):  # off the old next hops, then onto the new ones
        _swap_costs(forwarding.graph, mending, changes)
        labels = state.repair.before if sign < 0 else distance
        for node in mending.listed[:listed]:
            if flow[node] != 0:
                moved = max(moved, flow[node])
                hops = next_hops(forwarding, labels, as_int(node), wave.arc, 0)
                for hop in range(hops):
                    arc, mbps = as_int(wave.arc[hop]), sign * flow[node] / hops
                    add_load(loads, first_cell + forwarding.hops.carrier[arc], mbps)
                    size = enqueue(wave, size, distance, receiver(forwarding, arc), mbps)
    steps, _ = spread(forwarding, distance, wave, size, NOTHING * moved)
    add_trail(state, destination, steps, True)


@part
def _add_to_cost(state: State, case: int, arc: int, by: int) -> int:
    """Add `by` to a direction's metric in one case, which gets selected. Returns the changes."""
    graph, changes = select(state.cases, case).graph, 0
    for each in (arc, as_int(state.metrics.twin[arc])):
        if each >= 0 and graph.cost[each] < UNREACHABLE:
            cost = graph.cost[each] + 2 * by
            changes = note_change(graph, state.repair.mending, changes, each, cost)
    return changes


@part
def change_metric(state: State, arc: int, by: int) -> None:
    """Add `by` to a direction's metric in every case, as part of the trial."""
    forwarding, mending = state.cases.forwarding, state.repair.mending
    for case in range(len(state.cases.cost)):
        changes = _add_to_cost(state, case, arc, by)
        destinations = len(forwarding.distance) if changes else 0
        state.loads.tally.work += destinations // 8
        for destination in range(destinations):
            if is_affected(forwarding.graph, forwarding.distance[destination], mending, changes):
                _reroute(state, destination, changes)


@macro
def make_move(state: State, count: int) -> None:
    """Put the first `count` entries of the move in `state.metrics` on trial."""
    metrics = state.metrics
    for each in range(count):
        arc = as_int(metrics.move_arcs[each])
        change_metric(state, arc, metrics.move_values[each] - metrics.value[arc])


@part
def added_changes(metrics: Metrics, count: int) -> int:
    """How many more metrics would differ from the original ones after the move."""
    added = 0
    for each in range(count):
        original = metrics.original[metrics.move_arcs[each]]
        added += metrics.move_values[each] != original
        added -= metrics.value[metrics.move_arcs[each]] != original
    return added


@part
def keep_move(state: State, count: int) -> None:
    metrics = state.metrics
    state.loads.tally.metric_changes += added_changes(metrics, count)
    for each in range(count):
        metrics.value[metrics.move_arcs[each]] = metrics.move_values[each]
    keep_trial(state.loads)


@part
def undo_move(state: State, count: int) -> None:
    cases, metrics, saved = state.cases, state.metrics, state.repair
    for each in range(count):
        arc = as_int(metrics.move_arcs[each])
        for case in range(len(cases.cost)):
            _add_to_cost(state, case, arc, metrics.value[arc] - metrics.move_values[each])
    for place in range(state.loads.tally.saved):
        case, destination = divmod(saved.saved_rows[place], cases.distance.shape[1])
        _copy(saved.saved_distance[place], cases.distance[case, destination])
        _copy(saved.saved_flow[place], cases.flow[case, destination])
    discard_trial(state.loads)


@part
def end_move(state: State) -> None:
    """Forget the saved rows, once the move has been kept or undone."""
    for place in range(state.loads.tally.saved):
        state.repair.is_saved[state.repair.saved_rows[place]] = False
    state.loads.tally.saved = 0
