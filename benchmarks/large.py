"""A large plant of each kind beside its harder variants."""

import json
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.cases import matching
from benchmarks.plans import figure, print_row
from benchmarks.trial import run_trial
from benchmarks.variants import VARIANTS, with_pins
from core.plant import Tables, build_plant
from core.plant.schedule_json import schedule_from_json
from core.rules import check
from core.sheets import read_plant, write_tables

_SECONDS = 15
_TITLES = ("Plant", "First plan", "Memory by then", "Its objective", "At 5 s", "At 15 s", "Bound", "Ends", "Memory")


def measure(cases: Path, patterns: list[str]) -> None:
    chosen = {case.name for case in matching(cases, patterns)}
    print_row(_TITLES)
    print_row(["---"] * len(_TITLES))
    with TemporaryDirectory() as scratch:
        out = Path(scratch) / "plan.json"
        for case, variants in VARIANTS.items():
            if case not in chosen:
                continue
            tables, _ = read_plant(cases / case)
            _measure_one(case, tables, out)
            review = check(build_plant(tables), schedule_from_json(json.loads(out.read_text(encoding="utf-8"))))
            for title, vary in variants.items():
                _measure_one(f"… with {title}", vary(tables), out)
            _measure_one("… with pins", with_pins(tables, review), out)


def _measure_one(title: str, tables: Tables, out: Path) -> None:
    """The plant is read from a workbook. One solve stops at its first plan, for the memory up to there."""
    workbook, flags = out.with_name("plant.xlsx"), ["--time-limit", str(_SECONDS)]
    write_tables(tables, workbook)
    first, whole = run_trial(workbook, out, flags, stop_at=inf), run_trial(workbook, out, flags)
    begins = whole.seconds_to()
    objectives = map(figure, (whole.objective_at(begins), whole.objective_at(5), whole.objective, whole.bound))
    ending = f"{whole.seconds:.1f} s", f"{whole.megabytes:.0f} MB"
    print_row([title, f"{begins:.1f} s", f"{first.megabytes:.0f} MB", *objectives, *ending])
