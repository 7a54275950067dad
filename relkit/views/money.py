"""Sums of money in words."""

from relkit.language import Text, t


def roubles(value: float) -> Text:
    """A sum in the unit that suits its size."""
    if abs(value) >= 1e9:
        return t("report.money.billion", value=value / 1e9)
    return t("report.money.million", value=value / 1e6) if abs(value) >= 1e6 else t("report.money.one", value=value)
