"""What is wrong with an input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Problem:
    """An error or a warning about the input, with its place."""

    message: str
    table: str | None = None
    row: int | None = None
    """The row's index in its table, from 0."""
    column: str | None = None
    warning: bool = False
    """A warning is shown, and the plant can still be solved."""
    place: str | None = None
    """Where it lies in the file that it came from, such as `Orders!C14`."""

    @property
    def where(self) -> str:
        if self.place:
            return self.place
        row = None if self.row is None else f"row {self.row + 1}"
        return ", ".join(filter(None, (self.table and self.table.capitalize(), row, self.column)))

    def __str__(self) -> str:
        return f"{self.where}: {self.message}" if self.where else self.message


class InputError(Exception):
    """An input is refused, for all of these reasons."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    @classmethod
    def because(cls, message: str, place: str | None = None) -> "InputError":
        return cls([Problem(message, place=place)])

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))
