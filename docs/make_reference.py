"""Write docs/reference/ from the methods' declarations."""

from pathlib import Path

from relkit import METHODS
from relkit.method import find_method
from relkit.views.reference import markdown_reference

if __name__ == "__main__":
    for name in METHODS:
        path = Path(__file__).with_name("reference") / f"{name}.md"
        path.write_text(markdown_reference(find_method(name)), encoding="utf-8", newline="\n")
