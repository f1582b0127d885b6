import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

import planner
from planner.model import InputError, Progress, SegmentList, edits
from planner.routing import network_of, simulate
from planner.te import bound
from tests.networks import failures, network, plans


def arc_flow_optimum(plan):
    """The textbook linear program, with a flow per demand that has a route."""
    arrays, lost = network_of(plan), simulate(plan).lost_demands
    demands = [each for each in plan.demands if each.name not in lost]
    arcs = np.flatnonzero(arrays.present)
    incidence = np.zeros((arrays.node_count, len(arcs)))
    incidence[arrays.tail[arcs], np.arange(len(arcs))] = 1
    incidence[arrays.head[arcs], np.arange(len(arcs))] = -1
    supply, limits = np.zeros((len(demands), arrays.node_count)), []
    for row, demand in enumerate(demands):
        source, target = plan.node_rows[demand.source], plan.node_rows[demand.target]
        supply[row, [source, target]] = demand.mbps, -demand.mbps
        closed = ~arrays.transit[arrays.head[arcs]] & (arrays.head[arcs] != target)
        limits += [(0, 0 if each else None) for each in closed]
    conservation = np.kron(np.eye(len(demands)), incidence)
    return linprog(
        [0] * len(limits) + [1],
        np.column_stack([np.tile(np.eye(len(arcs)), len(demands)), -arrays.capacity[arcs]]),
        np.zeros(len(arcs)),
        np.column_stack([conservation, np.zeros(len(conservation))]),
        supply.ravel(),
        [*limits, (0, None)],
    ).fun


@given(plans(segments=False))
def test_agrees_with_the_linear_program(plan):
    result, optimum = bound(plan), arc_flow_optimum(plan)
    assert result.lower_bound <= optimum * (1 + 1e-9) <= result.upper_bound * (1 + 2e-9)
    assert result.lower_bound == pytest.approx(optimum, rel=1e-4)
    assert result.utilization.max() == pytest.approx(result.upper_bound)


@given(st.data())
def test_never_exceeds_a_real_routing(data):
    plan = data.draw(plans())
    failure = data.draw(failures(plan))
    peak = simulate(plan, failure).max_utilization
    assert bound(plan, fail=failure).lower_bound <= peak * (1 + 1e-9)


@pytest.mark.parametrize("name", ["synth100", "rf1755", "Geant2012"])
def test_matches_the_reference(shared_data, name):
    folder = shared_data / "repetita"
    rows = csv.DictReader((folder / "reference.csv").read_text().splitlines())
    expected = next(float(row["lower_bound"]) for row in rows if row["name"] == name)
    result = bound(planner.load(folder / f"{name}.graph", folder / f"{name}.demands"))
    assert result.converged
    assert result.lower_bound == pytest.approx(expected, rel=5e-4)


def dumbbell(thin=10):
    links = [("A", "B", 1e6), ("A", "C", 1e6), ("B", "D", thin), ("C", "E", 3 * thin)]
    return network([*links, ("D", "F", 1e6), ("E", "F", 1e6)], [("A", "F", 2 * thin)])


@pytest.mark.parametrize("thin", [1e-3, 10, 1e4])
def test_names_the_cut_whatever_the_capacities(thin):
    plan = dumbbell(thin)
    result = bound(plan)
    assert result.lower_bound == pytest.approx(0.5)
    assert [plan.arc_label(arc) for arc in result.bottleneck] == ["C→E", "B→D"]


def test_a_locked_demand_still_visits_its_waypoint():
    plan = network([("A", "B", 100), ("B", "C", 10)], [("A", "B", 5)])
    steered = edits.update_demands(plan, {0: {"paths": [SegmentList(("C",))]}})
    assert bound(steered).lower_bound == pytest.approx(0.05)
    locked = edits.update_demands(steered, {0: {"locked": True}})
    assert bound(locked).lower_bound == pytest.approx(0.5)


def test_a_stopped_bound_is_still_valid():
    progress = Progress()
    progress.stop()
    result = bound(dumbbell(), progress=progress)
    assert not result.converged
    assert 0 < result.lower_bound <= 0.5 <= result.upper_bound


@pytest.mark.parametrize("plan", [planner.Plan(), network([("A", "B")])])
def test_no_traffic_has_a_bound_of_zero(plan):
    result = bound(plan)
    assert (result.lower_bound, result.bottleneck, result.converged) == (0, (), True)


@pytest.mark.parametrize("options", [{"seconds": 0}, {"seconds": np.nan}, {"matrix": "none"}])
def test_refuses_bad_options(options):
    with pytest.raises(InputError):
        bound(dumbbell(), **options)


def test_an_optimiser_without_time_shows_no_lower_bound_than_was_shown_before():
    fresh, known = (planner.generate("backbone", 150) for _ in range(2))
    shown = bound(known).lower_bound
    assert planner.optimize(fresh, seconds=1e-6).lower_bound < 0.99 * shown
    assert planner.optimize(known, seconds=1e-6).lower_bound == shown
