import numpy as np
import pandas as pd

from tests.adequacy.planning.cases import assess, tables


def causes(given):
    diagnosis = assess(given, max_states=5000).diagnosis
    return {
        row.zone: (row.cause, None if pd.isna(row.limiting_links) else row.limiting_links)
        for row in diagnosis.itertuples()
    }


def triangle(generation, limit):
    units = [(zone, mw, 0) for zone, mw in zip("ABC", generation, strict=True)]
    return tables({"A": 100, "B": 200, "C": 300}, units, [("A", "B", 500), ("B", "C", 500), ("A", "C", limit)])


def test_a_shortage_of_the_whole_system():
    assert causes(triangle([240, 200, 100], 500)) == dict.fromkeys("ABC", ("system_shortage", None))


def test_a_shortage_behind_an_exhausted_link():
    assert causes(triangle([600, 190, 100], 100)) == dict.fromkeys("BC", ("local_shortage", "AC"))


def test_a_zone_is_not_blamed_on_the_link_of_another_that_is_short_at_the_same_time():
    given = tables({"A": 50, "B": 10, "C": 50}, [("B", 500, 0)], [("A", "B", 20), ("B", "C", 20)])
    assert causes(given) == {"A": ("local_shortage", "AB"), "C": ("local_shortage", "BC")}


def test_a_system_shortage_may_have_a_limiting_link_too():
    given = tables({"A": 10, "B": 100}, [("A", 60, 0)], [("A", "B", 20)])
    assert causes(given) == {"B": ("system_shortage", "AB")}


def test_an_interface_is_named():
    given = triangle([900, 200, 100], 500) | {
        "interfaces": pd.DataFrame({"interface": ["cut"], "forward_mw": 150, "reverse_mw": 150}),
        "interface_links": pd.DataFrame({"interface": "cut", "link": ["AC", "BC"], "direction": 1}),
    }
    assert causes(given) == {"C": ("local_shortage", "cut")}


def test_a_link_that_a_repair_opens_is_named():
    given = tables({"A": 10, "B": 50}, [("A", 500, 0)], [("A", "B", 100)]) | {
        "elements": pd.DataFrame({"element": ["E"], "outage_rate": [0.05]}),
        "schemes": pd.DataFrame({"scheme": ["S"], "element": ["E"]}),
        "scheme_limits": pd.DataFrame({"scheme": ["S"], "link": ["AB"], "forward_mw": 0, "reverse_mw": 0}),
    }
    assert causes(given) == {"B": ("local_shortage", "AB")}


def test_the_probability_with_unlimited_links():
    """B is short when its unit is out, and with an unlimited tie only when A's is out too."""
    given = tables({"A": 0, "B": 50}, [("A", 100, 0.1), ("B", 100, 0.2)], [("A", "B", 10)])
    for sampling in ("plain", "importance"):
        diagnosis = assess(given, sampling=sampling).diagnosis
        np.testing.assert_allclose(
            diagnosis[["deficit_probability", "unlimited_probability"]], [[0.2, 0.02]], rtol=0.12
        )


def test_a_zone_behind_an_unbuilt_line_is_short_locally():
    """A has 490 MW to spare, so the system lacks nothing."""
    given = tables({"A": 10, "B": 50}, [("A", 500, 0)], [("A", "B", 0)])
    assert causes(given) == {"B": ("local_shortage", "AB")}


def test_an_unbuilt_line_needs_no_reactance():
    given = tables({"A": 10, "B": 10, "C": 50}, [("A", 500, 0)], [("A", "B", 100), ("B", "C", 20), ("A", "C", 0)])
    given["links"] = given["links"].drop(columns="reactance")
    assert causes(given)["C"][0] == "local_shortage"
