"""`maintenance` on ringed schemes of 5,000 and 50,000 elements, from CSV files to result tables."""

import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
from measure import peak_megabytes, seconds, show

from relkit import StudyError, maintenance

Links = Iterator[tuple[str, str]]
"""Nodes whose names start with S are sources, and those with C have consumers."""


def line(start: str, name: str, consumers: int, end: str) -> Links:
    """Ten elements for each consumer."""
    inner = [f"{'C' if i % 10 == 5 else 'n'}{name}.{i}" for i in range(1, 10 * consumers)]
    return pairwise([start, *inner, end])


def districts(size: int) -> Links:
    """A ring of substations between two sources; each feeds two rings with a tie across."""
    buses = [f"b{i}" for i in range(size // 100)]
    yield from pairwise(["S1", *buses, "S2"])
    for bus in buses:
        for ring in (f"{bus}a", f"{bus}b"):
            yield from line(bus, ring, 5, bus)
            yield f"n{ring}.12", f"n{ring}.38"


def chained_rings(size: int) -> Links:
    """Each ring is fed through all those before it."""
    for ring in range(size // 50):
        feed = f"n{ring - 1}.24" if ring else "S"
        yield from line(feed, str(ring), 5, feed)


def one_ring(size: int) -> Links:
    return line("S", "", size // 10, "S")


def ring_with_ties(size: int) -> Links:
    """One ring with fifty ties at random, so that every consumer needs the cut sets of one mesh."""
    yield from one_ring(size)
    for a, b in np.random.default_rng(1).choice(np.arange(2, size, 10), (50, 2), replace=False):
        yield f"n.{a}", f"n.{b}"


def ring_of_bridges(size: int) -> Links:
    """A ring each of whose sections is a double line with a tie across."""
    joints = ["S", *(f"j{i}" for i in range(1, size // 10)), "S"]
    for i, (start, end) in enumerate(pairwise(joints)):
        yield from pairwise([start, f"p{i}", f"C{i}", f"q{i}", f"r{i}", end])
        yield from pairwise([start, f"t{i}", f"u{i}", f"v{i}", end])
        yield f"C{i}", f"u{i}"


def ladder(size: int) -> Links:
    """A double circuit with a tie at each of its substations."""
    for side in "Cn":
        yield from pairwise(["S", *(f"{side if i % 5 == 4 else 'm' + side}{i}" for i in range(size * 5 // 10))])
    yield from ((f"C{i}", f"n{i}") for i in range(4, size * 5 // 10, 5))


def dense_grid(size: int) -> Links:
    side = int((size / 2) ** 0.5)

    def name(i: int, j: int) -> str:
        return "S" if i == j == 0 else f"{'C' if i % 2 == j % 2 == 1 else 'n'}{i}.{j}"

    for i in range(side):
        for j in range(side - 1):
            yield from [(name(i, j), name(i, j + 1)), (name(j, i), name(j + 1, i))]


def write(shape: Callable[[int], Links], size: int, root: Path, worst_rate: float = 0.05) -> Path:
    folder = root / f"{shape.__name__}-{size}"
    folder.mkdir()
    elements = pd.DataFrame(shape(size), columns=["from_node", "to_node"]).rename_axis("element")
    rng, count = np.random.default_rng(0), len(elements)
    rates, hours = rng.uniform(0.1, 1, count) * worst_rate, rng.uniform(4, 40, count)
    elements.assign(failure_rate=rates.round(5), repair_hours=hours.round()).to_csv(folder / "elements.csv")
    nodes = pd.concat([elements["from_node"], elements["to_node"]]).drop_duplicates().to_frame("node")
    nodes[nodes["node"].str.startswith("S")].to_csv(folder / "sources.csv", index=False)
    consumers = nodes[nodes["node"].str.startswith("C")]
    consumers = consumers.assign(consumer=consumers["node"], annual_kwh=5e6, damage_per_kwh=3.66, repair_cost=350_000)
    consumers.to_csv(folder / "consumers.csv", index=False)
    return folder


def calculate(folder: Path) -> None:
    maintenance.assess(maintenance.load(folder))


def refuse(folder: Path) -> None:
    with suppress(StudyError):
        calculate(folder)
        sys.exit("The dense grid was not refused.")


def warm_up() -> None:
    """Load the libraries and the compiled search, which would otherwise flatter the ratios."""
    with tempfile.TemporaryDirectory() as scratch:
        calculate(write(districts, 100, Path(scratch)))
        calculate(write(dense_grid, 50, Path(scratch)))


def main(root: Path) -> None:
    for shape in (districts, chained_rings, one_ring):
        small, large = (partial(calculate, write(shape, size, root)) for size in (5_000, 50_000))
        time = seconds(small)
        show(f"{shape.__name__}: 5,000 elements and 500 consumers, s", time, at_most=10)
        show(f"{shape.__name__}: time for ten times the input", seconds(large) / time, at_most=12)
        memory = peak_megabytes(large)[1] / peak_megabytes(small)[1]
        show(f"{shape.__name__}: memory for ten times the input", memory, at_most=12)
    # Here every consumer has cuts all over one large block, so the work grows faster than the input.
    for shape in (ring_with_ties, ring_of_bridges, ladder):
        time = seconds(partial(calculate, write(shape, 5_000, root)), repeats=1)
        show(f"{shape.__name__}: 5,000 elements and 500 consumers, s", time, at_most=10)
    time = seconds(partial(refuse, write(dense_grid, 5_000, root, worst_rate=3)), repeats=1)
    show("dense_grid: refusal of 5,000 elements, s", time, at_most=5)


warm_up()  # here, so that the processes that measure memory do it too
if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
