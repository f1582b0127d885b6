"""A planner's everyday jobs, by mouse, and what must not surprise them on the way."""

import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QApplication

import planner
from planner.model import NO_FAILURE, edits
from planner.model.protection import Protection
from tests.networks import network
from tests.ui.driver import values
from tests.ui.plans import square, two_sites
from tests.ui.test_operating import rows
from ui import theme
from ui.map.labels import paint_labels
from ui.map.overlays import Glow, LinkTags
from ui.sheets.rates import with_unit_of
from ui.state.selection import Selection

CITIES = ("ams", "fra", "par", "mad", "vie", "lon", "waw", "mil")


def pasted_carrier():
    """Eight cities in a ring, with two core and six edge routers each, and no sites or places."""
    links = []
    for city, following in zip(CITIES, CITIES[1:] + CITIES[:1], strict=True):
        cores = [f"cr{core}.{city}" for core in (1, 2)]
        links += [(f"cr{core}.{city}", f"cr{core}.{following}", 1000) for core in (1, 2)]
        links += [(f"pe{edge}.{city}", core, 10_000) for edge in range(6) for core in cores]
    return network(links, [("pe0.ams", "pe0.par", 1500), ("pe1.ams", "pe1.fra", 900)])


def spur():
    """The square, with half of its traffic behind one link."""
    plan = edits.add_link(edits.add_node(square(), "E", position=(400.0, 200.0)), "C", "E", 1000)
    return edits.add_demand(plan, "C", "E", 800)


@pytest.mark.parametrize("look", ["light", "dark"])
def test_from_a_pasted_network_to_the_cause_of_its_hot_link(user, look):
    theme.apply(look)
    user.open(pasted_carrier())
    user.do("Put 8 sites on the map…")
    user.do("Use these")
    assert user.map.geographic and len(user.map.frame.visible_nodes) == len(CITIES)

    user.click_map("cr1.ams-cr1.fra")
    user.settle()
    inspector = user.panel("Inspector")
    links = inspector.details["links"]
    assert (inspector.title.text(), values(links.figures)) == ("2 links", ["120%"])
    user.choose("Group the traffic", "By site")
    assert [row[1:] for row in rows(links.traffic.table)] == [["1.5G", "62%"], ["900M", "38%"]]

    user.double_click_row(links.traffic.table, 0)
    (path,) = inspector.details["demands"].found.paths
    assert (len(path.hops), path.hops[0].share, path.hops[0].labels) == (8, 0.5, ("pe0.par",))
    assert "pe0.ams → cr1.ams" in user.named("Hops").text()

    user.press("Escape")
    user.double_click_map("cr1.fra")
    assert len(user.map.frame.folding.sites) < len(CITIES)
    user.click_map("cr1.fra")
    user.do("Focus on the selection")
    assert len(user.map.frame.folding.nodes) == 1 + 6 + 2
    user.do("Show all")

    user.tool("Fail")
    user.click_map("cr1.fra")
    assert len(user.document.failure.sites) == 1
    assert user.window.grab().size().toTuple() == (1366, 768)


def test_a_link_is_drawn_between_two_closed_sites(user):
    user.open(pasted_carrier())
    user.do("Put 8 sites on the map…")
    user.do("Use these")
    before = user.document.plan
    user.tool("Link")
    user.drag("pe0.ams", "pe0.par")
    (link,) = user.document.plan.links[len(before.links) :]
    assert [before.node(each).name for each in (link.a, link.b)] == ["cr1.ams", "cr1.par"]
    assert len(user.map.frame.folding.sites) == len(CITIES)

    user.tool("Demand")  # which router sends is not for Wayplan to guess
    user.drag("pe0.ams", "pe0.par")
    assert len(user.document.plan.demands) == len(before.demands)
    assert len(user.map.frame.folding.sites) < len(CITIES)


def test_a_cut_that_loses_traffic_is_never_green_and_is_marked(user):
    user.open(spur())
    status = user.window.status
    assert (status.verdict.text(), status.worst.text()) == ("Safe", "Worst cut: 800M lost")
    page = user.panel("Failures").sweep_page
    user.do("Find the worst case")
    assert page.verdict.text() == "Loses traffic in 1 of 5 cases. 800M is lost with C-E down."
    assert "good" not in [figure.tone for figure in page.figures.figures]
    assert status.text.startswith("800M is lost with C-E down")
    marks = {type(each): each for each in user.map.display.overlays}
    assert (marks[Glow].arcs, marks[LinkTags].texts) == ([8], {8: "loses 800M"})
    user.do("Show this failure")
    assert status.verdict.text() == "Loses traffic"


def test_the_worst_failure_follows_the_last_of_several_edits(user):
    user.open(square())
    for mbps in (700, 1500, 900):
        user.document.edit("Rate", edits.set_rates(user.document.plan, [0], mbps))
        assert user.window.status.worst.text() == "Worst cut: …"
    user.settle()
    assert user.window.status.worst.text() == "Worst cut: peak 90%"


def test_an_overload_never_says_that_nothing_is_lost(user):
    user.open(edits.set_rates(square(), [0], 120_000))
    assert user.window.status.verdict.text() == "Overloaded"
    assert "nothing lost" not in user.window.status.text


def test_the_map_of_changes_is_named_and_keeps_an_overload_in_sight(user):
    user.open(edits.set_rates(square(), [0], 1200))
    page = user.panel("Failures").what_if_page
    user.turn_to("What if")
    user.click("Click links and nodes to fail")
    user.click_map("A-B")
    user.settle()
    colouring = user.map.content.colouring
    assert user.window.toolbar.measure.currentText() == colouring.title == "Change"
    assert colouring.bands[colouring.arc_band[7]].alarm and colouring.arc_text(7) == "120%"
    assert page.verdict.text() == "Overloaded after reconvergence."


def test_a_sweep_goes_stale_by_what_it_used(user):
    plan = square()
    user.open(edits.set_scenario(plan, "Cut", plan.failure(["A-B"])))
    page = user.panel("Failures").sweep_page

    def stale_after(change):
        user.do("Find the worst case")
        user.document.edit("Change", change(user.document.plan))
        is_stale = page.verdict.text().startswith("Out of date")
        user.document.undo()
        return is_stale

    def scenario(plan):
        return edits.set_scenario(plan, "Cut", plan.failure(["A-B", "C-D"]))

    def scheme(plan):
        return replace(plan, protection=Protection(scheme="lfa"))

    assert not stale_after(scenario) and not stale_after(scheme)
    user.click("Scenarios")
    assert stale_after(scenario)
    user.click("Advanced")
    user.choose(page.state, "during")
    assert stale_after(scheme)


def test_an_edit_made_while_a_project_opens_is_asked_about(user, tmp_path, monkeypatch):
    planner.save(two_sites(), path := tmp_path / "other.wayplan")
    user.open(square())
    edited = threading.Event()
    monkeypatch.setattr("ui.shell.files.load", lambda file: edited.wait(60) and planner.load(file))
    user.window.files.open([path])
    user.document.edit("Rate", edits.set_rates(user.document.plan, [0], 1))
    edited.set()
    user.settle()
    assert "Save the changes" in user.dialog().text()
    user.do("Cancel")
    assert user.document.plan.demands[0].mbps == 1


def test_space_after_opening_a_demand_deletes_nothing(user):
    user.open(plan := square())
    user.click_map("A-B")
    user.settle()
    user.double_click_row(user.named("Demands on the link"), 0)
    assert user.document.selection.demands == {0}
    assert QApplication.focusWidget() is user.map
    user.press("Space")
    assert user.document.plan is plan


def test_undo_takes_back_a_failure_before_an_earlier_edit(user):
    user.open(square())
    user.type_cell("Links", "A-B", "Metric →", "5")
    user.do("Fail", within=user.window.panels)
    user.press("Ctrl+Z")
    assert (user.document.failure, user.document.plan.link("A-B").metric) == (NO_FAILURE, (5, 5))
    assert user.window.chrome.message.text() == "Undone: Fail A-B"


def test_deleting_says_what_went_too(user):
    plan = square()
    user.open(edits.set_scenario(plan, "Fire", plan.failure(["A"])))
    user.click_map("A")
    user.do("Delete")
    assert user.window.chrome.message.text() == (
        "Deleted A, and with it 2 links and 1 demand. The scenario Fire is now empty."
    )


def test_a_bare_number_keeps_the_unit_of_the_rate_that_it_replaces(user):
    user.open(edits.update_links(square(), {"A-B": {"capacity": 10_000}}))
    user.type_cell("Links", "A-B", "Capacity →", "100")
    assert user.read_cell("Links", "A-B", "Capacity →") == "100G"
    typed = [("1.2T", "800"), ("1G", "2500"), ("400M", "50"), ("10G", "100M")]
    assert [with_unit_of(*each) for each in typed] == ["800G", "2500M", "50M", "100M"]


def test_links_in_series_list_a_demand_at_no_more_than_its_rate(user):
    user.open(square())
    user.document.select(Selection(links=frozenset(range(4))))
    user.settle()
    assert rows(user.named("Demands on the link")) == [["A", "C", "600M"]]


def test_a_row_is_revealed_and_named_and_no_name_covers_a_router(user):
    user.open(planner.generate("backbone", 150, pairs=10))
    link = user.document.plan.links[40]
    user.map.zoom(30, (0, 0))
    table, index = user.cell("Links", link.name, "Name")
    table.scrollTo(index)
    user.click_row(table, index.row())
    frame, ends = user.map.frame, [user.document.plan.node_rows[end] for end in link.ends(0)]
    assert set(ends) <= set(frame.visible_nodes.tolist())

    class Recorder(QPainter):
        def drawText(self, box, _flags, text):
            written[text] = box

    written, picture = {}, QPixmap(*frame.size.astype(int).tolist())
    painter = Recorder(picture)
    paint_labels(painter, frame, user.map.content, [])
    painter.end()
    assert {user.document.plan.nodes[row].name for row in ends} <= written.keys()
    dots = [QPointF(*pixel) for pixel in frame.nodes]
    assert not [text for text, box in written.items() if any(map(box.contains, dots))]


def test_a_huge_network_shows_its_loads_before_its_delays(user, monkeypatch):
    monkeypatch.setattr("ui.state.live_routing._MOST_WORK_AT_ONCE", 0)
    user.open(edits.update_links(square(), {"A-B": {"delay_ms": 7.0}}))
    user.tab("Demands")
    seen = []
    user.document.shown_changed.connect(
        lambda: seen.append(user.document.sheet("demands").column("Delay").text(0))
    )
    user.document.edit("Delay", edits.update_links(user.document.plan, {"A-B": {"delay_ms": 9.0}}))
    user.settle()
    assert (seen[-1], user.read_cell("Demands", "d1", "Delay")) == ("–", "9 ms")
