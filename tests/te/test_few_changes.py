"""The search for few changes, against brute force, and what its proposals keep."""

from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from planner.generators.textbook import te_instance
from planner.model import SegmentList, edits
from planner.routing import simulate
from planner.te import optimize
from planner.te.few.rounding import rounder_values
from projects.europe import build
from tests.networks import network, plans

CASES = Path(__file__).parent / "cases"


@pytest.fixture(scope="module")
def europe():
    return build()


def random_plan(seed, nodes, chords, demands):
    random, names = np.random.default_rng(seed), "ABCDEFGHIJKLMNOP"[:nodes]

    def pair():
        return [names[each] for each in random.choice(nodes, 2, replace=False)]

    ends = [*zip(names, names[1:] + names[0], strict=True), *(pair() for _ in range(chords))]
    links = [(*each, int(random.choice([40, 100])), int(random.integers(1, 4))) for each in ends]
    return network(links, [(*pair(), int(random.integers(5, 60))) for _ in range(demands)])


def every_change(plan, highest):
    """As (what it changes, how to make it)."""

    def metric(link, side, value):
        def make(plan):
            values = list(plan.link(link).metric)
            values[side] = value
            return edits.update_links(plan, {link: {"metric": tuple(values)}})

        return (link, side), make

    def policy(demand, stop):
        return demand, lambda x: edits.update_demands(
            x, {demand: {"paths": [SegmentList((stop,))]}}
        )

    for link in plan.links:
        for side in link.directions:
            yield from (
                metric(link.id, side, x) for x in range(1, highest + 1) if x != link.metric[side]
            )
    for demand in plan.demands:
        stops = {node.id for node in plan.nodes} - {demand.source, demand.target}
        yield from (policy(demand.id, each) for each in sorted(stops))


@pytest.mark.parametrize("seed", range(3))
def test_one_change_is_as_good_as_brute_force(seed):
    plan = random_plan(seed, 14, 7, 12)
    best = min(simulate(make(plan)).max_utilization for _, make in every_change(plan, 12))
    result = optimize(plan, max_changes=1, metric_range=(1, 12), iterations=10)
    assert result.after == pytest.approx(min(best, result.before))


@pytest.mark.parametrize("seed", range(2))
def test_two_changes_are_as_good_as_brute_force(seed):
    plan = random_plan(seed, 5, 1, 5)
    pairs = (x for x in combinations(every_change(plan, 4), 2) if x[0][0] != x[1][0])
    best = min(simulate(second(first(plan))).max_utilization for (_, first), (_, second) in pairs)
    result = optimize(plan, curve=True, max_changes=2, metric_range=(1, 4), iterations=10)
    assert result.after <= best + 1e-9 < result.before


@settings(max_examples=20)
@given(plans(max_routers=5), st.booleans(), st.sampled_from([1, 2]), st.booleans())
def test_every_point_of_any_curve_is_what_it_says(plan, symmetric, split, guarded):
    options = {"symmetric": symmetric, "split": split, "keep_worst_failure": guarded}
    result = optimize(
        plan, curve=True, max_changes=4, iterations=100, metric_range=(1, 4), **options
    )
    assert (result.curve[0].plan, result.curve[0].peak) == (plan, pytest.approx(result.before))
    before = simulate(plan)
    for earlier, point in zip(result.curve, result.curve[1:], strict=False):
        assert earlier.changes < point.changes == len(point.effects) <= 4
        assert result.lower_bound * (1 - 1e-9) <= point.peak < earlier.peak
        assert point.simulation.max_utilization == pytest.approx(point.peak)
        assert point.simulation.lost_mbps <= before.lost_mbps + 1e-9
        assert not (guarded and point.worst_failure.is_worse_than(result.present.worst_failure))


def test_a_few_changes_cure_the_example(europe):
    result = optimize(europe, curve=True, max_changes=16, max_waypoints=2, iterations=30_000)
    assert result.after < result.lower_bound * 1.08
    assert result.knee.verdict == "safe" != result.present.verdict
    assert result.knee.changes < result.curve[-1].changes <= 16
    again = optimize(europe, curve=True, max_changes=16, max_waypoints=2, iterations=30_000)
    assert again.plan == result.plan


@pytest.mark.parametrize("seconds", [0.001, 0.3])
@pytest.mark.parametrize(
    "options", [{"curve": True}, {"target": 0.8}, {"keep_worst_failure": True}]
)
def test_running_out_of_time_at_any_stage_gives_an_answer(europe, options, seconds):
    result = optimize(europe, seconds=seconds, **options)
    assert result.after == pytest.approx(simulate(result.plan).max_utilization)
    assert result.after <= result.before


def test_each_change_says_what_it_relieves(europe):
    chosen = optimize(europe, max_changes=5, iterations=3000).proposed
    for effect in chosen.effects:
        if effect.kind == "policy":
            undone = edits.update_demands(chosen.plan, {effect.subject: {"paths": ()}})
        else:
            metric = list(chosen.plan.link(effect.subject.link).metric)
            metric[effect.subject.direction] = int(effect.before)
            undone = edits.update_links(
                chosen.plan, {effect.subject.link: {"metric": tuple(metric)}}
            )
        without = simulate(undone)
        arc, higher, lower = effect.relieves[0]
        index = without.routes.network.arc_index(arc)
        assert effect.peak_without == pytest.approx(without.max_utilization)
        assert (higher, lower) == pytest.approx(
            (without.utilization[index], chosen.simulation.utilization[index])
        )


def test_the_worst_failure_is_kept_only_when_asked():
    # C is the best waypoint, but without A-C the way to it is through the thin links of D.
    links = [("A", "B", 100, 1), ("A", "C", 100, 1), ("C", "B", 100, (1, 9))]
    links += [("A", "D", 10, 1), ("D", "C", 10, 1), ("A", "E", 60, 2), ("E", "B", 60, 2)]
    plan = network(links, [("A", "B", 45)] * 2)
    for keep, peak, worst in ((False, 0.45, 4.5), (True, 0.75, 0.9)):
        result = optimize(
            plan, method="waypoints", max_changes=1, iterations=300, keep_worst_failure=keep
        )
        found = planner.sweep_failures(result.plan, of="links,nodes").worst_utilization
        assert (result.after, found) == pytest.approx((peak, worst))


def test_the_worst_failure_includes_a_bundle_that_loses_a_member():
    # The only waypoint that helps is C, behind a bundle. D takes over if a whole link fails.
    links = [("A", "B", 100, 1), ("A", "C", 60, 3), ("C", "B", 100, 3)]
    plan = network([*links, ("A", "D", 100, 2), ("D", "B", 100, 2)], [("A", "B", 45)] * 2)
    plan = edits.make_bundle(plan, "A-C", 2)
    plain = replace(plan.node("D").router, segment_routing=False)
    plan = edits.update_nodes(plan, {plan.node("D").id: {"router": plain}})
    for keep, peak, worst in ((False, 0.75, 1.5), (True, 0.9, 0.9)):
        result = optimize(
            plan, method="waypoints", max_changes=1, iterations=300, keep_worst_failure=keep
        )
        assert (result.after, result.proposed.worst_failure.peak) == pytest.approx((peak, worst))


@pytest.mark.parametrize(
    "options", [{}, {"max_changes": 3}, {"curve": True}, {"method": "metrics"}]
)
def test_the_second_busiest_link_is_lowered_when_the_first_cannot_be(options):
    links = [("S", "A", 100), ("A", "B", 100), ("A", "C", 100), ("C", "B", 100)]
    plan = network(links, [("S", "A", 95), ("A", "B", 45), ("A", "B", 45)])
    result = optimize(plan, iterations=500, **options)
    assert np.sort(result.utilization)[-2:] == pytest.approx([0.45, 0.95])
    assert result.changes_beyond == result.proposed.changes == 1
    assert optimize(plan, iterations=500, target=0.96).plan is plan


def test_a_new_metric_is_round_where_any_of_a_range_will_do():
    links = [("A", "B", 10, 137), ("A", "C", 100, 171), ("C", "B", 100, 113)]
    result = optimize(
        network(links, [("A", "B", 50)]), method="metrics", max_changes=1, iterations=9
    )
    assert result.after == 0.5
    assert int(result.proposed.effects[0].after) % 100 == 0
    assert rounder_values(1250) == [1000, 2000, 1500, 1200, 1300]
    assert rounder_values(300) == rounder_values(5) == []


def test_what_is_down_stays_down(europe):
    result = optimize(europe, fail=["Frankfurt"], max_changes=5, iterations=2000)
    before, after = (simulate(each, ["Frankfurt"]) for each in (europe, result.plan))
    assert (result.before, result.after) == (before.max_utilization, after.max_utilization)
    assert result.after < 0.9 * result.before
    assert not any("Frankfurt" in each.name + each.after for each in result.proposed.effects)


@pytest.mark.parametrize("kinds", ["nodes", "links,srlgs", "scenarios"])
def test_a_curve_holds_for_failures_and_matrices_together(kinds):
    plan = random_plan(1, 13, 12, 25)
    plan = edits.set_risk_group(plan, "duct", [0, 5])
    plan = edits.set_scenario(plan, "storm", plan.failure(["C", plan.links[7].name]))
    random = np.random.default_rng(0)
    for number in range(7):
        plan = edits.set_matrix(
            plan, f"M{number}", plan.demands.rates() * random.uniform(0.5, 1.5, 25)
        )
    names = tuple(plan.demands.matrices)
    result = optimize(
        plan, survive=kinds, matrices=names, curve=True, max_changes=5, iterations=600
    )
    assert len(result.curve) > 2
    for point in result.curve:
        sweep = planner.sweep_failures(point.plan, of=kinds, matrices=names)
        assert (point.peak, point.verdict) == (
            pytest.approx(sweep.worst_utilization),
            sweep.verdict,
        )
        assert point.simulation.max_utilization <= result.before * (1 + 1e-6)


@pytest.mark.parametrize("options", [{}, {"curve": True, "max_changes": 8}])
def test_what_routers_cannot_do_binds_every_search(options):
    plan = random_plan(2, 13, 10, 40)
    changes = {
        node.id: {
            "router": replace(node.router, narrow_metrics=True, segment_routing=node.id % 3 > 0)
        }
        for node in plan.nodes
    }
    plan = edits.update_nodes(edits.update_nodes(plan, changes), {1: {"drained": True}})
    plan = edits.update_links(plan, {x.id: {"metric": (x.metric[0] * 20,) * 2} for x in plan.links})
    result = optimize(plan, iterations=3000, max_waypoints=2, **options)
    assert result.after < result.before
    assert max(max(link.metric) for link in result.plan.links) <= 63
    assert all(
        new == old
        for new, old in zip(result.plan.links, plan.links, strict=True)
        if 1 in (old.a, old.b)
    )
    for demand in map(result.plan.demand, result.plan.demands.steering):
        stops = demand.paths[0].segments
        assert 1 not in stops and all(each % 3 for each in (demand.source, *stops, demand.target))


@pytest.mark.parametrize("seed", range(8))
def test_never_loses_to_greedy_wpo(seed):
    plan = random_plan(seed, 9 + seed, 6, 14)
    greedy = optimize(plan, method="greedy-wpo").after
    for method in ("waypoints", "joint"):
        assert optimize(plan, method=method, iterations=30).after <= greedy * (1 + 1e-9)


@pytest.mark.parametrize("size", [2, 3, 4, 5])
@pytest.mark.parametrize(("number", "waypoints"), [(3, 2), (4, 2), (5, 4)])
def test_the_ladders_of_the_thesis_reach_their_bound(number, waypoints, size):
    result = optimize(te_instance(number, size), max_waypoints=waypoints, iterations=400_000)
    assert result.after == pytest.approx(1)


def test_the_bound_knows_that_a_demand_is_not_split_at_will():
    plan = network([("A", "B", 100), ("A", "C", 60), ("C", "B", 60)], [("A", "B", 90)])
    for options, least in (({"method": "waypoints"}, 0.9), ({}, 0.75), ({"split": 8}, 90 / 160)):
        result = optimize(plan, iterations=500, **options)
        assert (result.lower_bound, result.after) == pytest.approx((least, least))
        assert result.forcing_demand == (None if "split" in options else plan.demands[0].name)


def test_the_bound_knows_that_no_waypoint_leads_onto_a_long_link():
    links = [("A", "B", 100, 1), ("A", "B", 100, 9)]
    plan = network(links, [("A", "B", 10)] * 9)
    assert planner.bound(plan).lower_bound == pytest.approx(0.45)
    assert optimize(plan, method="waypoints").lower_bound == pytest.approx(0.9)
    locked = edits.update_links(plan, {link.id: {"locked": True} for link in plan.links})
    assert planner.bound(locked).lower_bound == pytest.approx(0.9)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("name", "options", "peak", "changes"),
    [
        ("bound-overload-source", {}, 0.2, 1),
        ("target-miss-74", {"method": "waypoints", "max_waypoints": 1}, 1.0, 1),
        ("target-miss-158", {"method": "waypoints", "target": 0.26}, 0.25, 1),
        ("target-more-63", {"target": 0.8008}, 0.8008, 1),
    ],
)
def test_small_plans_that_once_misled_the_search(name, options, peak, changes, seed):
    result = optimize(planner.load(CASES / f"{name}.json"), iterations=2000, seed=seed, **options)
    assert result.after <= peak + 1e-9
    assert result.proposed.changes == changes


def test_a_rule_of_thumb_says_that_it_slows_a_late_demand():
    result = optimize(planner.load(CASES / "delay-12.json"), method="inverse-capacity")
    assert any("adds delay to 1 demand" in note for note in result.notes)


def test_an_exact_model_with_too_wide_a_range_gives_the_search_s_answer():
    plan = planner.load(CASES / "exact-crash.json")
    result = optimize(plan, method="exact-metrics", metric_range=(1, 16_777_215), iterations=2000)
    assert result.after <= result.before and result.remaining_gap is not None


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_case_without_traffic_gives_no_warning():
    plan = planner.load(CASES / "nan-warning.json")
    result = optimize(plan, survive="links", matrices=tuple(plan.demands.matrices), iterations=600)
    assert result.worst_after <= result.worst_before
