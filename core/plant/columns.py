"""What a column is: the vocabulary in which the tables are declared."""

from collections.abc import Iterable
from dataclasses import MISSING, dataclass, field, fields, replace
from enum import Enum, StrEnum, auto
from typing import Any


class PlantType(StrEnum):
    """How a plant works, which decides its tables, rules and methods."""

    STAGES = "stages"
    TANKS = "tanks"
    LINES = "lines"
    NETWORK = "network"
    CAMPAIGNS = "campaigns"
    PROCESS = "process"


STAGES, TANKS, LINES, NETWORK, CAMPAIGNS, PROCESS = PlantType
EVERY_TYPE = frozenset(PlantType)
GENERAL_TYPES = EVERY_TYPE - {LINES}
"""The plant types that have priorities, the objective total, cleaning and crews by shift."""
SUPPLYING_TYPES = frozenset({STAGES, PROCESS})
"""Those whose plans say which runs are for which order."""


class Kind(Enum):
    """What a cell holds. The value says so to a planner."""

    NAME = "a name"
    TEXT = "text"
    CHOICE = "one of the listed words"
    FLAG = "yes or no"
    WHOLE = "a whole number"
    NUMBER = "a number"
    QUANTITY = "a quantity"
    MONEY = "an amount of money"
    DURATION = "a duration in hours"
    MOMENT = "a date, or hours from the start"
    DATE = "a date"
    DUE = "a due date"
    """In results only: a moment that is shown as `Plant.due_date` gives it."""

    @property
    def numeric(self) -> bool:
        return self in (Kind.WHOLE, Kind.NUMBER, Kind.QUANTITY, Kind.MONEY, Kind.DURATION)


class Names(StrEnum):
    """The lists of names that one column defines and others refer to."""

    UNIT = auto()
    STAGE = auto()
    SITE = auto()
    PRODUCT = auto()
    FAMILY = auto()
    TASK = auto()
    ORDER = auto()
    BASE = auto()
    PERIOD = auto()
    RESOURCE = auto()
    DESTINATION = auto()
    PRIORITY = auto()
    ANY = "*"


@dataclass(frozen=True, slots=True)
class Column:
    """One column of a table: what it holds, and for which plant types."""

    name: str
    """The header in files. `attribute` is the field of the record that the column fills."""
    attribute: str
    kind: Kind
    help: str
    required: bool = False
    default: Any = None
    spellings: tuple[str, ...] = ()
    """Other headers under which planners keep this column."""
    types: frozenset[PlantType] = EVERY_TYPE
    choices: tuple[str, ...] = ()
    defines: Names | None = None
    refers: tuple[Names, ...] = ()
    positive: bool = False
    """Zero is refused. Below zero is refused in every numeric column."""
    unlimited: bool = False
    """The word `unlimited` is accepted; it is held as infinity."""
    end_of_day: bool = False
    """A date without a time means the end of that day, not its start."""

    @property
    def shown_as(self) -> Kind:
        """The kind under which a result lists the column's values."""
        return Kind.DUE if self.end_of_day and self.kind == Kind.MOMENT else self.kind

    @property
    def title(self) -> str:
        words = self.name.replace("_", " ")
        return words[:1].upper() + words[1:]


def column(
    kind: Kind,
    help: str,
    *,
    default: Any = MISSING,
    name: str = "",
    also: str = "",
    types: Iterable[PlantType] = EVERY_TYPE,
    **traits: Any,
) -> Any:
    """Declare a dataclass field and the column that fills it. Without a default, the column is required."""
    required = default is MISSING
    spellings = tuple(also.split(", ")) if also else ()
    declared = Column(name, "", kind, help, required, None if required else default, spellings, frozenset(types))
    return field(default=default, metadata={"column": replace(declared, **traits)})


def columns_of(record: type) -> dict[str, Column]:
    """The columns that a record class declares, by header."""
    declared = ((item.name, item.metadata["column"]) for item in fields(record) if "column" in item.metadata)
    columns = (replace(found, name=found.name or attribute, attribute=attribute) for attribute, found in declared)
    return {found.name: found for found in columns}
