"""The dashboards: one frame, which each method fills from its own `board` module."""

from typing import Any

__all__ = ["show"]


def show(method: str, lang: str | None = None) -> Any:
    """A method's dashboard, opened on its example: a widget for Voilà or JupyterLab."""
    from relkit.dashboard.page import Page
    from relkit.language import language
    from relkit.method import find_method

    return Page(find_method(method), lang or language()).widget
