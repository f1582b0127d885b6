"""What only large networks get, tried on small ones against independent answers."""

from contextlib import contextmanager

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import planner
from planner.model import edits
from planner.model.limits import MAX_METRIC
from planner.routing import network_of
from planner.te.options import Options
from planner.te.problem import Problem
from tests.networks import network, operator_plans, plans
from tests.reference_router import ReferenceRouter
from tests.te.test_bound import arc_flow_optimum


@contextmanager
def taken_for_large(*, regions=2, huge=False):
    with pytest.MonkeyPatch.context() as patch:
        for module in ("lower_bound", "search"):
            patch.setattr(f"planner.te.{module}.LARGE", 0)
        patch.setattr("planner.te.lower_bound.REGIONS", regions)
        patch.setattr("planner.te.lower_bound.ROUND_PACE", np.inf)  # no time for the whole flow
        if huge:
            patch.setattr("planner.te.lower_bound.HUGE", 0)
        yield


def proved_by(plan, prices):
    arrays, graph = network_of(plan), nx.MultiDiGraph()
    for arc in np.flatnonzero(arrays.present):
        graph.add_edge(arrays.tail[arc], arrays.head[arc], weight=prices[arc])
    distance = dict(nx.all_pairs_dijkstra_path_length(graph))
    rows = plan.node_rows
    paid = sum(x.mbps * distance[rows[x.source]][rows[x.target]] for x in plan.demands)
    return paid / (prices @ np.where(arrays.present, arrays.capacity, 0))


@given(plans(segments=False), st.integers(1, 7), st.booleans())
def test_the_bound_by_regions_never_passes_the_optimum(plan, regions, huge):
    with taken_for_large(regions=regions, huge=huge):
        found = planner.bound(plan)
    optimum = arc_flow_optimum(plan)
    assert found.lower_bound <= optimum * (1 + 1e-9) <= found.upper_bound * (1 + 2e-9)


def test_the_bound_by_regions_comes_close_and_has_its_proof():
    plan = planner.generate("backbone", 120)
    optimum = planner.bound(plan).upper_bound
    with taken_for_large(regions=20):
        found = planner.bound(plan)
    assert 0.85 * optimum < found.lower_bound <= optimum
    assert found.lower_bound == pytest.approx(proved_by(plan, found.prices), rel=1e-6)
    assert not found.converged


@given(operator_plans(), st.integers(0, 99), st.booleans())
def test_repricing_keeps_what_every_search_keeps(plan, seed, huge):
    with taken_for_large(huge=huge):
        result = planner.optimize(plan, iterations=200, seed=seed)
    before, after = ReferenceRouter(plan), ReferenceRouter(result.plan)
    assert result.after == pytest.approx(after.peak())
    assert result.lower_bound <= after.peak() * (1 + 1e-6) <= before.peak() * (1 + 2e-6)
    assert after.lost <= before.lost + 1e-7
    locked = [link for link in plan.links if link.locked]
    assert [result.plan.link(link.id) for link in locked] == locked


def test_a_huge_network_is_repriced_unless_changes_are_limited():
    plan = planner.generate("backbone", 120)
    with taken_for_large(regions=20, huge=True):
        free, limited = (planner.optimize(plan, iterations=500, max_changes=x) for x in (None, 3))
    assert free.after < 0.8 * free.before and free.metric_changes and not free.policy_changes
    assert limited.after < limited.before and not limited.metric_changes


def test_fresh_metrics_may_not_lead_traffic_onto_a_link_that_is_costed_out():
    plan = network([("A", "B", 100, 10), ("B", "C", 100, 10), ("A", "C", 100, 10)], [("A", "C", 5)])
    plan = edits.update_links(plan, {plan.link("A-C").id: {"drained": True}})
    problem = Problem(plan, Options(metric_range=(1, MAX_METRIC)))
    near, far = (problem.with_metrics(np.full(6, metric)) for metric in (1, MAX_METRIC - 1))
    assert problem.keeps_limits(near)
    assert not problem.keeps_limits(far)
