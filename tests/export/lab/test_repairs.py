"""TI-LFA repairs beside isisd's, which it computes whether or not the kernel has MPLS."""

from collections import Counter

from planner.export.lab.label_blocks import with_own_blocks
from planner.export.lab.network import Lab
from planner.export.lab.repairs import SAME, compare_repairs
from planner.export.lab.router import LabRouter
from tests.export.lab.waiting import PATIENCE
from tests.networks import network


def test_repairs_are_compared_although_each_router_has_its_own_labels(frr, monkeypatch):
    monkeypatch.setattr(LabRouter, "forward_plain_ip", lambda _: None)
    monkeypatch.setattr("planner.export.lab.repairs.kernel_has_mpls", lambda: False)
    square = network([tuple(ends) for ends in ("AB", "BC", "CD", "DA")], [("A", "B", 1)])
    with Lab(with_own_blocks(square)) as lab:
        lab.own_blocks = True
        as_meant = compare_repairs(lab, patience=PATIENCE)
        lab.own_blocks = False
        as_written = compare_repairs(lab, patience=PATIENCE)
    # Each router has two neighbours, and reaches the opposite corner by either.
    assert Counter(each.result for each in as_meant) == {SAME: 8, "FRR uses ECMP": 8}
    assert Counter(each.result for each in as_written) == {
        "FRR's has a label that its reader does not know": 8,
        "FRR uses ECMP": 8,
    }
