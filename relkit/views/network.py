"""Placing the nodes of a network that has no coordinates, and tracing its edges."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np


def place_nodes(count: int, ends: np.ndarray) -> np.ndarray:
    """An (x, y) row per node, longest extent along x. `ends` has a row of two node numbers per edge.

    The Kamada–Kawai layout: it takes about a second for 300 nodes and grows with their square.
    """
    import networkx as nx

    graph = nx.empty_graph(count)
    graph.add_edges_from(np.asarray(ends).tolist())
    islands = [min(island) for island in nx.connected_components(graph)]
    graph.add_edges_from(pairwise(islands), weight=2)  # keeps islands side by side
    if count < 3:
        return np.column_stack([np.arange(count), np.zeros(count)])
    places = nx.kamada_kawai_layout(graph)
    points = np.array([places[node] for node in range(count)])
    _, _, axes = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    return np.asarray(points @ axes.T)


def edge_lines(points: np.ndarray, ends: np.ndarray | Sequence[Sequence[int]]) -> tuple[np.ndarray, np.ndarray]:
    """The x and y of one broken line that draws all the edges."""
    pairs = np.asarray(ends, dtype=int).reshape(-1, 2)
    path = np.full((len(pairs), 3, 2), np.nan)
    path[:, :2] = points[pairs]
    return path[..., 0].ravel(), path[..., 1].ravel()
