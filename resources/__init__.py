"""The files that ship with the product: icons, example plants and the manual."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).parent


@dataclass(frozen=True, slots=True)
class Example:
    """A folder of CSV tables, described by its `about.toml`."""

    folder: Path
    title: str
    plant_type: str
    summary: str
    source: str

    @property
    def scenarios(self) -> list[Path]:
        """A folder for each, under its name, with the tables that differ from the example's."""
        return sorted(self.folder.glob("scenarios/*/"))


def examples() -> list[Example]:
    abouts = sorted((FOLDER / "examples").glob("*/about.toml"))
    return [Example(about.parent, **tomllib.loads(about.read_text(encoding="utf-8"))) for about in abouts]


def manual_folder() -> Path:
    """The manual's Markdown pages: the copy that a package carries, or `docs` in a checkout."""
    packaged = FOLDER / "manual"
    return packaged if packaged.is_dir() else FOLDER.parent / "docs"
