"""Where the bundled notebooks, dashboards and examples are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent


def bundled(*parts: str) -> Path:
    """A path under notebooks/, dashboards/ or data/: inside an installed package, else in the checkout."""
    installed = _PACKAGE / "bundled"
    return (installed if installed.is_dir() else _PACKAGE.parent).joinpath(*parts)
