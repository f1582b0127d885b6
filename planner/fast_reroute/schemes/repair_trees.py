"""The shortest label stacks along post-convergence paths, from one router to every node."""

from typing import NamedTuple

import numpy as np

from planner.fast_reroute.hops import HopGraph
from planner.fast_reroute.paths import distances
from planner.routing.arrays import UNREACHABLE, Graph, Indexes, Integers
from planner.routing.compile import as_int, kernel, part


class RepairTree(NamedTuple):
    """Per node, the last label of the shortest stack that gets there, and where it starts."""

    label: Indexes
    previous: Indexes  # -1 where no stack gets there

    def stack_to(self, target: int) -> tuple[int, ...]:
        """The router's own adjacency and then the labels, or nothing if the target is cut off."""
        labels = []
        while (previous := self.previous.item(target)) >= 0:
            labels.append(self.label.item(target))
            target = previous
        return tuple(labels[::-1])


class _Search(NamedTuple):
    intact: Integers  # [target, node]: the distances that the other routers still believe in
    avoided: Indexes  # hops
    after: Integers  # from the router, once the avoided hops are gone
    queue: Indexes  # the nodes reached, in order of labels


@part
def _is_clear(graph: Graph, search: _Search, start: int, end: int) -> bool:
    """Whether every shortest path of the intact network stays off the avoided hops."""
    intact = search.intact
    for hop in search.avoided:
        tail, head = graph.tail[hop], graph.head[hop]
        passable = (graph.transit[tail] or tail == start) and (graph.transit[head] or head == end)
        through = intact[tail, start] + graph.cost[hop] + intact[end, head]
        if passable and through == intact[end, start]:
            return False
    return True


@part
def _add_node_labels(
    graph: Graph, search: _Search, tree: RepairTree, starts: Indexes, queued: int
) -> int:
    for end in range(len(search.after)):
        if tree.previous[end] >= 0 or not 0 < search.after[end] < UNREACHABLE:
            continue
        for start in starts:
            on_path = search.after[start] + search.intact[end, start] == search.after[end]
            if on_path and graph.transit[start] and _is_clear(graph, search, as_int(start), end):
                tree.label[end], tree.previous[end], search.queue[queued] = end, start, end
                queued += 1
                break
    return queued


@part
def _add_adjacencies(
    remaining: Graph, search: _Search, tree: RepairTree, start: int, queued: int
) -> int:
    for slot in range(remaining.out_start[start], remaining.out_start[start + 1]):
        hop = remaining.out_arcs[slot]
        end, through = remaining.head[hop], search.after[start] + remaining.cost[hop]
        if tree.previous[end] < 0 and through == search.after[end] and through < UNREACHABLE:
            tree.label[end], tree.previous[end], search.queue[queued] = ~hop, start, end
            queued += 1
    return queued


@kernel
def _grow(graph: Graph, remaining: Graph, search: _Search, tree: RepairTree, router: int) -> None:
    """Breadth first by labels. Node labels go first: the target's is on the stack anyway."""
    done, queued = 0, _add_adjacencies(remaining, search, tree, router, 0)
    while done < queued:
        starts, done = search.queue[done:queued], queued
        queued = _add_node_labels(graph, search, tree, starts, queued)
        for start in starts:
            if graph.transit[start]:
                queued = _add_adjacencies(remaining, search, tree, as_int(start), queued)


def _reversed(graph: Graph) -> Graph:
    return graph._replace(
        tail=graph.head,
        head=graph.tail,
        out_start=graph.in_start,
        out_arcs=graph.in_arcs,
        in_start=graph.out_start,
        in_arcs=graph.out_arcs,
    )


def repair_tree(hop_graph: HopGraph, router: int, avoided_links: int) -> RepairTree:
    """Stacks that follow the shortest paths without these links, on routers that do not know.

    A node label is used only where all its equal-cost paths avoid the links. No stack that does
    so, over any of the post-convergence paths, is shorter.
    """
    avoided = hop_graph.hops_on(avoided_links)
    remaining = hop_graph.graph_without(avoided)
    count = hop_graph.network.node_count
    after = distances(_reversed(remaining), router)
    search = _Search(hop_graph.distance, avoided, after, np.empty(count, np.int32))
    tree = RepairTree(np.empty(count, np.int32), np.full(count, -1, np.int32))
    _grow(hop_graph.graph, remaining, search, tree, router)
    return tree
