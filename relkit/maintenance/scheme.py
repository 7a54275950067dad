"""Step 1 of the source: the scheme reduced between the sources and each consumer."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from relkit.errors import StudyError
from relkit.inputs.problems import Problems
from relkit.language import t
from relkit.maintenance import cuts
from relkit.maintenance.folding import folded_for_each
from relkit.maintenance.formulas import unavailability
from relkit.maintenance.parts import NO_BACKUP, Graph, Part, Passage, connect, element, series
from relkit.maintenance.topology import SOURCE, Blocks, element_rates, find_blocks, number_nodes
from relkit.progress import progress
from relkit.study import Study

_FULL_TABLES = 20_000
_MANY_CONSUMERS = 200


@dataclass(frozen=True, eq=False, repr=False)
class Supply:
    """The way from the sources to a node: the supply of a node upstream, then some blocks in series."""

    part: Part
    upstream: "Supply | None" = None
    passages: Sequence[Passage] = ()
    cut_order: int = 0
    omitted: tuple[float, float] = (0.0, 0.0)

    @property
    def cut_error(self) -> float:
        wholes = (self.part.rate, self.part.down)
        return max(omitted / whole if whole else 0.0 for omitted, whole in zip(self.omitted, wholes, strict=True))


@dataclass(frozen=True, eq=False, repr=False)
class Scheme:
    """A reduced scheme. It does not depend on spending, wear or limits, so one serves many assessments."""

    study: Study
    supplies: Sequence[Supply | None]
    """For each consumer; None where its failure rate is given."""

    @property
    def is_large(self) -> bool:
        """Whether listing every element for every consumer would outgrow the input."""
        listed = sum(supply.part.size for supply in self.supplies if supply)
        return listed > max(_FULL_TABLES, 2 * len(self.study.elements))

    def fits(self, study: Study) -> bool:
        def defining(of: Study) -> list[pd.DataFrame]:
            return [of.elements, of.sources, of.consumers[["node"]]]

        return all(ours.equals(theirs) for ours, theirs in zip(defining(self.study), defining(study), strict=True))


def reduce_scheme(study: Study) -> Scheme:
    """Reduce the scheme for every consumer. Raises `StudyError` if a mesh is too dense for cut sets."""
    topology = number_nodes(study)
    blocks = find_blocks(topology)
    nodes = topology.consumers.tolist()
    loaded = set(nodes) - {-1, SOURCE}
    needed = _nodes_on_the_way(blocks, loaded)
    passages = {}
    with progress(t("maintenance.progress")) as advance:
        for node, passage in _passages(study, topology.ends.tolist(), blocks, needed):
            passages[node] = passage
            if passage.cut_order or len(passages) % 200 == 0:
                advance(len(passages) / len(needed))

    forks = Counter(blocks.entry_to(node) for node in needed)
    supplies = {SOURCE: Supply(Part("source", 0.0, 0.0, size=0))}
    for node in needed:
        if node in loaded or forks[node] > 1:
            way, above = [], node
            while above not in supplies:
                way.append(passages[above])
                above = blocks.entry_to(above)
            supplies[node] = _extended(supplies[above], way[::-1])
    return Scheme(study, [supplies.get(node) for node in nodes])


def _nodes_on_the_way(blocks: Blocks, loaded: set[int]) -> list[int]:
    """The nodes by which supply leaves a block for some consumer, each after those that feed it."""
    needed: set[int] = set()
    for node in loaded:
        while node != SOURCE and node not in needed:
            needed.add(node)
            node = blocks.entry_to(node)
    return sorted(needed, key=blocks.rank.__getitem__)


def _passages(study: Study, ends: list[list[int]], blocks: Blocks, needed: list[int]) -> Iterator[tuple[int, Passage]]:
    rates = element_rates(study.elements)
    downs = unavailability(rates, study.elements["repair_hours"])
    elements = list(map(element, study.elements["element"].tolist(), rates.tolist(), downs.tolist()))
    many = len(study.consumers) > _MANY_CONSUMERS
    by_block = defaultdict(list)
    for node in needed:
        by_block[blocks.home[node]].append(node)
    for block, exits in by_block.items():
        graph: Graph = {}
        for row in blocks.elements[block]:
            connect(graph, ends[row][0], ends[row][1], elements[row])
        entry, work = blocks.entries[block], 0
        for done, (node, folded) in enumerate(folded_for_each(graph, entry, exits), 1):
            if len(folded) == 2:
                yield node, Passage(folded[entry][node], [(folded[entry][node], *NO_BACKUP)])
                continue
            try:
                passage, spent = cuts.through_cuts(folded, entry, node, one_of_many=many)
            except cuts.TooDense:
                raise _refusal(study, blocks.elements[block], folded) from None
            work += spent
            # Judged by the pace so far, so that a refusal comes at the start rather than at the end.
            if work > cuts.WORK_FOR_ONE and work / done * len(exits) > cuts.WORK_FOR_BLOCK:
                raise _refusal(study, blocks.elements[block], folded)
            yield node, passage


def _refusal(study: Study, rows: list[int], mesh: Graph) -> StudyError:
    branches = sum(map(len, mesh.values())) // 2
    names = study.elements["element"].iloc[rows].tolist()
    message = t("maintenance.check.too_dense", names=names, nodes=len(mesh), branches=branches, error=cuts.TOLERANCE)
    problems = Problems(study.tables, study.origins)
    problems.add(message, "elements")
    return StudyError(problems.found)


def _extended(upstream: Supply, way: list[Passage]) -> Supply:
    parts = [upstream.part] * (upstream.upstream is not None) + [passage.part for passage in way]
    order = max(upstream.cut_order, *(passage.cut_order for passage in way))
    rate, down = map(sum, zip(upstream.omitted, *(passage.omitted for passage in way), strict=True))
    return Supply(series(parts), upstream, way, order, (rate, down))
