from dataclasses import replace
from math import comb

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from planner import fast_reroute
from planner.fast_reroute.schemes import build_scheme
from planner.model import InputError, Plan, Progress, edits
from tests.fast_reroute.reference import (
    PROTECTIONS,
    PlainNetwork,
    counts,
    plan_of,
    try_every_failure,
)
from tests.networks import failures, network, plans


def study_of(plan, protection, **options):
    return fast_reroute.protect(replace(plan, protection=protection), protection.scheme, **options)


@pytest.mark.parametrize("protection", PROTECTIONS, ids=lambda each: each.title)
@settings(max_examples=6)
@given(plan=plans(4, segments=False), kind=st.sampled_from(["links", "links", "nodes"]))
def test_branching_counts_what_trying_every_failure_does(protection, plan, kind):
    study = study_of(plan, protection, failures=2, of=kind)
    assert study.proof.exhaustive
    assert counts(study.proof) == try_every_failure(build_scheme(plan, study.protection), 2, kind)


@pytest.mark.parametrize("protection", PROTECTIONS, ids=lambda each: each.title)
def test_three_failures_with_equal_cost_paths(protection):
    plan = plan_of(nx.wheel_graph(5))
    study = study_of(plan, protection, failures=3)
    assert counts(study.proof) == try_every_failure(build_scheme(plan, study.protection), 3)


def test_overlapping_risk_groups_fail_together(figure):
    groups = (["Middle-Target"], ["Right-Target", "Middle-Right"], ["Middle-Right", "Left-Middle"])
    for number, links in enumerate((*groups, ["Right-Target"])):
        figure = edits.set_risk_group(figure, f"duct {number}", links)
    study = fast_reroute.protect(figure, failures=2, of="srlgs")
    assert study.proof.looped
    scheme = build_scheme(figure, study.protection)
    assert counts(study.proof) == try_every_failure(scheme, 2, "risk_groups")


@settings(max_examples=40)
@given(plan=plans(segments=False), protection=st.sampled_from(PROTECTIONS), data=st.data())
def test_a_trace_is_a_walk_with_the_worst_outcome(plan, protection, data):
    plan = study_of(plan, protection, samples=1).proposal.plan
    failure, demand = data.draw(failures(plan)), plan.demands[0]
    result = fast_reroute.trace(plan, demand.source, demand.target, failure)
    plain = PlainNetwork(build_scheme(plan, plan.protection), failure)
    if demand.source not in failure.nodes:
        assert result.outcome == plain.outcome(demand.source, demand.target)
    assert result.reachable == plain.connects(demand.source, demand.target)
    position = demand.source
    for arc in result.arcs:
        tail, head, _ = plain.after.arcs[arc]
        assert tail == position
        position = head
    assert position == result.steps[-1].node
    assert result.outcome != "delivered" or position == demand.target


def test_figure_3_1_loops_under_ti_lfa_and_not_under_ti_mfa(figure):
    looping = fast_reroute.trace(figure, "Middle", "Target", ["Both cheap links"], scheme="ti-lfa")
    assert (looping.outcome, looping.links) == ("looped", ["Middle-Right"] * 2)
    saved = fast_reroute.trace(figure, "Middle", "Target", ["Both cheap links"], scheme="ti-mfa")
    assert saved.outcome == "delivered"
    assert saved.links == ["Middle-Right", "Middle-Right", "Left-Middle", "Left-Target"]
    assert set(saved.steps[-1].carried) == figure.failure(["Both cheap links"]).links
    assert max(len(step.stack) for step in saved.steps) == 4


def test_every_counter_example_replays(figure):
    for study in fast_reroute.compare_schemes(figure, failures=2):
        proof = study.proof
        assert bool(proof.counter_examples) == bool(proof.looped + proof.dropped)
        for example in proof.counter_examples:
            replay = fast_reroute.trace(
                study.proposal.plan, example.source, example.target, example.failure
            )
            assert (replay.outcome, replay.reachable) == (example.outcome, True)
    assert fast_reroute.protect(figure, "ti-lfa", failures=2).proof.verified_resilience == 1
    assert fast_reroute.protect(figure, "ti-mfa", failures=3).proof.verified_resilience == 3


def test_depth_and_stretch_on_a_ring():
    proof = fast_reroute.protect(plan_of(nx.cycle_graph(5))).proof
    # Round the other way: 4 hops for 1, and 3 or 1 + 4 hops for 2.
    assert (proof.max_stack_depth, proof.max_stretch) == (2, 4)
    assert proof.mean_stretch == pytest.approx((4 + 1.5 + 2.5) / 3)


def test_a_sample_estimates_the_exhaustive_counts():
    plan = plan_of(nx.circular_ladder_graph(4))
    exact, sampled = (fast_reroute.protect(plan, failures=3, samples=n).proof for n in (None, 3000))
    assert sampled.sampled and not sampled.exhaustive and sampled.verified_resilience is None
    assert sampled.cases == exact.cases == 8 * 7 * comb(12, 3)
    assert sampled.looped == pytest.approx(exact.looped, rel=0.2)
    assert sampled.dropped == pytest.approx(exact.dropped, rel=0.2)


def test_a_proof_too_large_to_finish_is_sampled(monkeypatch):
    monkeypatch.setattr("planner.fast_reroute.proof._PILOT_SAMPLES", 5)
    monkeypatch.setattr("planner.fast_reroute.proof.DEFAULT_SAMPLES", 30)
    proof = fast_reroute.protect(plan_of(nx.hypercube_graph(5)), "ti-mfa", failures=20).proof
    assert proof.sampled and proof.looped == proof.dropped == 0
    assert proof.cases == 32 * 31 * comb(80, 20)


def test_a_stopped_proof_says_so(figure):
    progress = Progress(lambda report: report.fraction > 0.5 and progress.stop())
    proof = fast_reroute.protect(figure, "ti-mfa", failures=2, progress=progress).proof
    assert proof.stopped and not proof.exhaustive and 0 < proof.cases < 12 * comb(5, 2)
    assert "every packet" not in proof.headline


def test_a_path_longer_than_the_recursion_limit():
    plan = plan_of(nx.cycle_graph(1100))
    link = plan.links[0]
    assert len(fast_reroute.trace(plan, link.a, link.b, [link.name]).links) == 1099


def test_ti_mfa_on_a_real_network(shared_data):
    plan = planner.load(shared_data / "repetita" / "Geant2012.graph")
    proof = fast_reroute.protect(plan, "ti-mfa").proof
    graph = nx.MultiGraph([(link.a, link.b) for link in plan.links])
    parted = 0
    for bridge in nx.bridges(graph):
        side = len(
            nx.node_connected_component(
                nx.restricted_view(nx.Graph(graph), [], [bridge]), bridge[0]
            )
        )
        parted += 2 * side * (len(graph) - side)
    assert counts(proof) == {"delivered": proof.cases - parted, "disconnected": parted}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"scheme": "tilfa"}, "did you mean 'ti-lfa'"),
        ({"scheme": "ti-mfa", "guard": "node"}, "only lfa and ti-lfa"),
        ({"guard": "duct"}, "a guard is one of"),
        ({"scheme": "lfa", "flush": True}, "flushing"),
        ({"failures": 0}, "from 1 to"),
        ({"failures": 6}, "has 5 links"),
        ({"of": "srlgs"}, "has 0 risk groups"),
        ({"of": "link"}, "did you mean 'links'"),
        ({"seed": -1}, "zero or more"),
        ({"samples": 0}, "at least 1"),
        ({"samples": 5, "exhaustive": True}, "not both"),
        ({"method": "mip"}, "only backup-paths"),
        ({"scheme": "backup-paths", "max_labels": 2}, "only the method 'mip'"),
        ({"scheme": "backup-paths", "method": "mip", "max_labels": 0}, "at least 1"),
        ({"scheme": "backup-paths", "seconds": float("nan")}, "positive number"),
    ],
)
def test_bad_options_are_refused(figure, options, cause):
    with pytest.raises(InputError, match=cause):
        fast_reroute.protect(figure, **options)


def test_networks_with_nothing_to_protect():
    with pytest.raises(InputError, match="has 0 links"):
        fast_reroute.protect(Plan(), "backup-paths")
    assert fast_reroute.coverage(Plan()).routes == 0
    for study in fast_reroute.compare_schemes(network([("A", "B")]), failures=1):
        assert counts(study.proof) == {"disconnected": 2}


def test_repairs_that_need_labels_are_not_safe_where_a_router_has_none():
    plan = network([("A", "B"), ("B", "C"), ("C", "A")], [("A", "B", 1)])
    assert planner.protect(plan, "ti-lfa").verdict == "safe"
    plain = replace(plan.node("C").router, segment_routing=False)
    plan = edits.update_nodes(plan, {plan.node("C").id: {"router": plain}})
    labelled, unlabelled = (planner.protect(plan, scheme) for scheme in ("ti-lfa", "lfa"))
    assert (labelled.verdict, unlabelled.verdict) == ("loses-traffic", "safe")
    assert "1 router has no segment routing, such as C" in labelled.coverage.caveat
