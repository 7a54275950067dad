"""Series and parallel reduction of one block, for many consumers at once."""

from collections.abc import Collection, Iterator, Sequence

from relkit.maintenance.parts import Graph, Part, connect, series


def folded_for_each(graph: Graph, entry: int, exits: Sequence[int]) -> Iterator[tuple[int, Graph]]:
    """For each exit, the block reduced as far as it goes with only that node and the entry kept. Uses up `graph`.

    The exits are halved again and again, and what is folded for a half serves all of it. A ring with
    n consumers so takes n·log n steps instead of n².
    """
    _fold(graph, {entry, *exits})
    if len(exits) == 1:
        yield exits[0], graph
        return
    half = len(exits) // 2
    yield from folded_for_each({node: dict(around) for node, around in graph.items()}, entry, exits[:half])
    yield from folded_for_each(graph, entry, exits[half:])


def _fold(graph: Graph, kept: Collection[int]) -> None:
    """A block has no dead ends, and with two nodes kept no chain closes on itself."""
    waiting = [node for node, around in graph.items() if len(around) == 2]
    while waiting:
        node = waiting.pop()
        if node in kept or len(graph.get(node, ())) != 2:
            continue
        (start, before), (end, after) = (_chain(graph, node, way, kept) for way in list(graph[node]))
        del graph[node]
        connect(graph, start, end, series(before[::-1] + after))
        waiting += [start, end]


def _chain(graph: Graph, behind: int, node: int, kept: Collection[int]) -> tuple[int, list[Part]]:
    """Take out the chain that leads from `behind` through `node`. Returns the node where it ends, and its parts."""
    parts = [graph[node].pop(behind)]
    while node not in kept and len(graph[node]) == 1:
        behind, (node, _) = node, graph.pop(node).popitem()
        parts.append(graph[node].pop(behind))
    return node, parts
