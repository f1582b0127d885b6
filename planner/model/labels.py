"""Segment lists as a router sees them and as an operator reads them."""

from collections.abc import Sequence

from planner.model.elements import Arc
from planner.model.plan import Plan
from planner.model.segments import Segment, SegmentList


def label_depth(plan: Plan, source: int, target: int, segments: Sequence[Segment]) -> int:
    """How many labels the source pushes for a segment list, the target's included.

    A link segment needs a node label before it unless the packet is at its start already. The two
    link segments onto and off a LAN are one adjacency label.
    """
    depth, position = 0, source
    for segment in (*segments, target):
        if isinstance(segment, Arc):
            tail, head = plan.link(segment.link).ends(segment.direction)
            depth += (position != tail) + (not plan.node(tail).is_lan)
            position = head
        else:
            depth += position != segment
            position = segment
    return depth


def segments_label(plan: Plan, segments: Sequence[Segment]) -> str:
    """Text such as `Lyon, [Lyon→Milan]`."""
    return ", ".join(
        f"[{plan.arc_label(segment)}]" if isinstance(segment, Arc) else plan.node(segment).name
        for segment in segments
    )


def paths_label(plan: Plan, paths: Sequence[SegmentList], plain: str = "IGP") -> str:
    """Text such as `75% IGP; 25% via Lyon`."""
    total = sum(path.weight for path in paths)
    parts = (
        (f"{path.weight / total:.0%} " if len(paths) > 1 else "")
        + (f"via {segments_label(plan, path.segments)}" if path.segments else plain)
        for path in paths
    )
    return "; ".join(parts) or plain
