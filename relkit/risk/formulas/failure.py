"""Formulas (1)–(6): condition and failure probability."""

from typing import Any

import numpy as np

RESOURCE_SLOPE = 0.03
OTHER_SLOPE = 0.1
LINE_SLOPE = 0.03


def condition(index: Any, slope: Any, year: Any) -> np.ndarray:
    """The forecast condition y, from 0 to 1, of a component whose index (ИТС) is `index` today.

    Clause 6, formula (1). With `segment_index` and `LINE_SLOPE` it is formula (2) of clause 7.

    >>> condition(np.array([80.0]), 0.1, 5)
    array([0.4])
    """
    return np.asarray((1 - slope * year) * index / 100)


def segment_index(scores: np.ndarray, weights: np.ndarray, segment: np.ndarray) -> np.ndarray:
    """The index of each line segment, from the least score of each of its groups. Clause 9, formula (5).

    >>> segment_index(np.array([4, 2]), np.array([0.75, 0.25]), np.array([0, 0]))
    array([87.5])
    """
    return 25.0 * np.bincount(segment, scores * weights)


def repair_factor(index_before: Any, index_after: Any) -> np.ndarray:
    """kп: the index before the last intervention over that after it; 1 if either is unknown. Clause 9, formula (4).

    >>> repair_factor(np.array([60, np.nan]), np.array([80, 80]))
    array([0.75, 1.  ])
    """
    ratio = np.asarray(index_before / index_after)
    return np.where(np.isnan(ratio), 1.0, ratio)


def component_probability(condition: Any, factor: Any) -> np.ndarray:
    """The failure probability of a component or segment. Clause 9, formula (3), within the range of clause 5.

    >>> component_probability(np.array([0.6, 0.1]), np.array([0.5, 1.5]))
    array([0.2, 1. ])
    """
    return np.asarray(np.clip((1 - condition) * factor, 0, 1))


def equipment_probability(probabilities: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """The largest probability among each item's components, which begin at `starts`. Clause 10, formula (6).

    >>> equipment_probability(np.array([0.1, 0.3, 0.2]), np.array([0, 2]))
    array([0.3, 0.2])
    """
    return np.maximum.reduceat(probabilities, starts, axis=-1)
