"""The errors that a user can cause, and mend."""

from collections.abc import Iterable
from dataclasses import dataclass

from relkit.language import Text, Words, joined, t


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the input. `table`, `row` and `column` are as the user sees them."""

    message: Words
    table: str | None = None
    row: int | None = None
    column: str | None = None
    value: object = None
    setting: str | None = None

    @property
    def text(self) -> Text:
        named: dict[str, object] = {"table": self.table, "row": self.row and str(self.row), "column": self.column}
        named |= {"setting": self.setting, "value": self.value}
        place = [t(f"place.{name}", it=it) for name, it in named.items() if it is not None]
        return joined([joined(place, ", "), self.message] if place else [self.message], ": ")

    def __str__(self) -> str:
        return str(self.text)


class RelkitError(Exception):
    """An error whose message says all there is to say, so it is shown without a traceback."""

    bad_input = False

    def _render_traceback_(self) -> list[str]:
        return str(self).splitlines()


class StudyError(RelkitError, ValueError):
    """Bad input. `problems` lists everything that was found."""

    bad_input = True

    def __init__(self, problems: Iterable[Problem] | Problem | Words) -> None:
        if isinstance(problems, str | Text):
            problems = Problem(problems)
        self.problems = [problems] if isinstance(problems, Problem) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n- ".join([str(t("input.problems")), *map(str, self.problems)])


class OutputError(RelkitError, OSError):
    """A result could not be written. Any earlier result is as it was."""


class UsageError(RelkitError):
    """A command was given options that cannot be honoured."""

    bad_input = True
