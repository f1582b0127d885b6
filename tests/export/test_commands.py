import json

import pytest

import planner
from planner.model import edits
from tests.export.plans import square, steer


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    planner.save(square(), "old.json")
    planner.save(edits.update_links(square(), {"A-C": {"metric": (5, 10)}}), "new.json")
    planner.save(steer(square(), "d1", (["B"], 3), (["C"], 1)), "split.json")
    return tmp_path


def test_export_writes_a_file_per_router(wayplan, files):
    outcome = wayplan(
        "export", "old.json", "--platform", "junos", "--igp", "ospf", "-o", "out", "--json"
    )
    assert outcome.status == 0
    assert outcome.json["routers"] == {name: f"{name}.conf" for name in "ABCD"}
    assert "set protocols ospf" in (files / "out" / "A.conf").read_text()
    assert (
        json.loads((files / "out" / "policies.json").read_text())["policies"][0]["demand"] == "d1"
    )


def test_a_saved_baseline_makes_the_next_export_hold_only_changes(wayplan, files):
    wayplan(
        "export",
        "old.json",
        "--platform",
        "eos",
        "-o",
        "out",
        "--save",
        "p.wayplan",
        "--set-baseline",
    )
    planner.save(
        edits.update_links(planner.load("p.wayplan"), {"A-C": {"metric": (5, 10)}}), "p.wayplan"
    )
    assert "changes for 1 router" in wayplan("export", "p.wayplan", "-o", "out").out
    assert [path.name for path in (files / "out").glob("*.conf")] == ["A.conf"]
    assert (files / "out" / "A.conf").read_text().splitlines() == [
        "! to C (A-C), address 10.16.0.4",
        "interface Ethernet2",
        " isis metric 5",
        "exit",
    ]


def test_settings_and_a_routers_platform_are_set_by_option(wayplan, files):
    options = ("--set", "loopback_pool=192.0.2.0/24", "--set", "B:platform=junos")
    assert wayplan("export", "old.json", *options, "-o", "out").status == 0
    assert " ip address 192.0.2.1/32" in (files / "out" / "A.conf").read_text()
    assert "set routing-options router-id 192.0.2.2" in (files / "out" / "B.conf").read_text()


def test_changes_say_that_they_do_not_migrate_the_igp(wayplan, files):
    wayplan("export", "old.json", "-o", "out", "--save", "p.json", "--set-baseline")
    assert "To migrate" not in wayplan("export", "p.json", "--check").err
    assert "To migrate" in wayplan("export", "p.json", "--igp", "ospf", "--check").err


def test_since_writes_the_rollback(wayplan, files):
    outcome = wayplan("export", "new.json", "--since", "old.json", "-o", "out", "--json")
    assert len(outcome.json["rollout"]["steps"]) == 1
    assert "isis metric 10" in (files / "out" / "rollback" / "A.conf").read_text()


def test_what_a_platform_cannot_express_stops_the_export_until_allowed(wayplan, files):
    refused = wayplan("export", "split.json", "--platform", "frr", "-o", "out")
    assert (refused.status, "no weighted segment lists" in refused.err) == (2, True)
    assert wayplan("export", "split.json", "--check").status == 1
    assert wayplan("export", "split.json", "--check", "--platform", "iosxr").status == 0
    assert not (files / "out").exists()
    allowed = wayplan("export", "split.json", "--approximate", "-o", "out")
    assert (allowed.status, "the heaviest carries" in allowed.err) == (0, True)


def test_rollout_and_compare(wayplan, files):
    steps = wayplan("rollout", "split.json", "--since", "old.json", "--json").json["steps"]
    assert [(step["routers"], step["changes"][0]["name"]) for step in steps] == [(["A"], "d1")]
    assert "1 policy" in wayplan("rollout", "split.json", "--since", "old.json").out
    compared = wayplan("compare", "new.json", "--since", "old.json", "-o", "changes.csv", "--json")
    assert compared.json["changes"][0]["after"] == "5"
    assert "A-C" in (files / "changes.csv").read_text("utf-8")
    assert "Peak utilisation" in wayplan("compare", "new.json", "--since", "old.json").out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("export old.json", "-o DIR"),
        ("export old.json -o out --platform cisco", "unknown platform"),
        ("export old.json -o out --igp rip", "one of isis, ospf"),
        ("export old.json -o out --since gone.json", "gone.json"),
        ("export old.json -o old.json", "needs a folder"),
        ("export old.json -o out --save plan.png", "must end in"),
        ("export old.json -o out --set-baseline", "needs --save"),
        ("export old.json -o out --set srgb", "KEY=VALUE"),
        ("export old.json -o out --set srgb=many", "not a range of labels"),
        ("export old.json -o out --set linkpool=10.0.0.0/8", "did you mean 'link_pool'"),
        ("export old.json -o out --set A:loopback=10.1", "not a loopback address"),
        ("report old.json -o out", "must end in"),
        ("rollout old.json", "no baseline"),
        ("lab old.json --fail nowhere", "unknown link"),
        ("lab old.json --patience 0", "positive number"),
        ("lab old.json --max-routers 3", "4 routers are more"),
    ],
)
def test_bad_input(wayplan, files, arguments, cause):
    outcome = wayplan(*arguments.split())
    assert outcome.status == 2
    assert cause in outcome.err
    assert not (files / "out").exists()
