"""Writes docs/rules.md from the checker. Run it from the checkout: `python packaging/write_rules_page.py`."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from core.plant import PlantType  # noqa: E402
from core.rules.checker import timeline_type  # noqa: E402
from core.rules.common import COMMON_RULES  # noqa: E402

PAGE = ROOT / "docs" / "rules.md"
_OPENING = """# The rules

Every plan, whether solved, dragged or imported, is checked against the rules for every plant and those of its plant
type. A broken rule is reported under its name here. [The tables](tables.md) explains the columns that they speak of."""


def page() -> str:
    by_type = {f"{plant_type.capitalize()} plants": timeline_type(plant_type).rules for plant_type in PlantType}
    lines = [_OPENING]
    for title, rules in {"Every plant": COMMON_RULES, **by_type}.items():
        lines += ["", f"## {title}", "", "| Rule | What must hold |", "|---|---|"]
        lines += [f"| {rule.name} | {rule.help} |" for rule in rules]
    return "\n".join([*lines, "", f"<!-- Written by packaging/{Path(__file__).name}: change the rules instead. -->\n"])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
