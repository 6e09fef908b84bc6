"""The cases and the figures that they are measured against."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatch
from math import inf
from pathlib import Path

ROUNDING = 0.01
"""A result this far above a figure has reached it."""


@dataclass(frozen=True, slots=True)
class Case:
    folder: Path
    plant_type: str
    published: float | None
    baseline: float | None
    """What the baseline gave in 60 seconds."""
    target: float | None
    released: float | None = None
    """What the last release gave in 30 seconds."""
    basis: str = ""

    @property
    def kind(self) -> str:
        """Figures are summed up by this."""
        if self.plant_type != "stages":
            return self.plant_type
        return "shops" if "shop" in self.name else "pharma" if self.name.startswith("pharma") else "other stages"

    def meets_target(self, objective: float) -> bool:
        """A target that some plan has reached is met within half a per cent."""
        return (
            objective < inf and objective <= (self.target or inf) * (1.005 if self.basis == "reached" else 1) + ROUNDING
        )

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def goal(self) -> float | None:
        return min(filter(None, (self.published, self.baseline, self.target)), default=None)


def matching(folder: Path, patterns: Sequence[str]) -> list[Case]:
    """By plant type and name. A pattern is a plant type, or a name that may hold `*`. Examples have no figures."""
    targets = folder / "targets.csv"
    rows = (
        _rows(targets) if targets.exists() else [{"case": path.parent.name} for path in folder.glob("*/settings.csv")]
    )
    cases = [_case(folder / row["case"], row) for row in rows]
    chosen = (
        case for case in cases if any(fnmatch(case.name, each) or case.plant_type == each for each in patterns or "*")
    )
    return sorted(chosen, key=lambda case: (case.plant_type, case.name))


def _case(folder: Path, row: dict[str, str]) -> Case:
    published, baseline, target, released = (
        _figure(row.get(name, "")) for name in ("published", "baseline", "target", "released")
    )
    return Case(folder, _plant_type(folder), published, baseline, target, released, row.get("basis", ""))


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def _plant_type(folder: Path) -> str:
    return next((row["value"] for row in _rows(folder / "settings.csv") if row["setting"] == "plant_type"), "stages")


def _figure(text: str) -> float | None:
    return float(text) if text[:1].isdigit() else None
