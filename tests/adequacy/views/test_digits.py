from math import nan

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relkit.adequacy.views.digits import Estimate


def said(text, lang="en"):
    return text.say(lang).replace("\u00a0", " ")


@pytest.mark.parametrize(
    ("estimate", "figure", "interval"),
    [
        (Estimate(0.568123, 0.5418, 0.5944), "0.568", "0.542–0.594"),
        (Estimate(91.37, 84.8, 97.9), "91", "85–98"),
        (Estimate(123_456, 118_000, 128_912), "123,000", "118,000–129,000"),
        (Estimate(0.0000123, 0.0000009, 0.00009), "0.00001", "0–0.00009"),
        (Estimate(0, 0, 0.0000285), "0", "0–0.000029"),
        (Estimate(9.394175, 9.394175, 9.394175), "9.3942", "—"),
        (Estimate(37.2, nan, nan), "≈ 40", "—"),
        (Estimate(0.9953104, 0.995203, 0.995417, norm=0.996), "0.99531", "0.99520–0.99542"),
        (Estimate(1, 0.9999714, 1, norm=0.996), "1", "0.999971–1"),
        (Estimate(nan, nan, nan), "—", "—"),
    ],
)
def test_digits_follow_the_interval(estimate, figure, interval):
    assert (said(estimate.figure), said(estimate.interval)) == (figure, interval)


def test_a_narrow_miss_is_not_rounded_up_to_the_norm():
    assert said(Estimate(0.99598, 0.9955, 0.9964, norm=0.996).figure) == "0.99598"


def test_energy_in_billion_kwh_in_russian():
    assert said(Estimate(9243, 9000, 9480).in_billion_kwh().figure, "ru") == "0,00924"


@given(st.floats(1e-9, 0.5), st.floats(0.001, 0.9), st.sampled_from([0.9, 0.996, 0.9997]))
def test_rounding_hides_neither_a_risk_nor_the_verdict(risk, error, norm):
    estimate = Estimate(1 - risk, 1 - risk * (1 + error), 1 - risk * (1 - error), norm)
    shown = float(said(estimate.figure))
    assert estimate.low <= shown <= estimate.high
    assert shown < 1
    assert (shown < norm) == (estimate.value < norm) or abs(estimate.value - norm) < 1e-12
