"""How good the plans are and how soon they come, through the command that a user runs."""

import csv
from argparse import Namespace
from collections.abc import Sequence
from math import inf, isclose
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory

from benchmarks.cases import Case
from benchmarks.outsiders import baseline, refereed
from benchmarks.trial import Trial, run_trial
from core.plant.grouping import grouped
from core.plant.words import number

_AT_LIMIT = (
    "Case",
    "Published",
    "Target",
    "Objective",
    "Bound",
    "Gap",
    "First plan",
    "To published",
    "To baseline",
    "Ends",
    "Memory",
)
_UNTIL_TARGET = ("Case", "Target", "Seeds at target", "First plan", "To published", "To baseline", "To target")


def measure(cases: Sequence[Case], arguments: Namespace) -> bool:
    """Print a row per case: the median seed's plan, and the slowest seed's times. Says whether all were valid."""
    titles = [
        *(_UNTIL_TARGET if arguments.until_target else _AT_LIMIT),
        *(["Baseline now"] if arguments.baselines else []),
    ]
    print_row(titles)
    print_row(["---"] * len(titles))
    faults, missed, results = [], [], []
    has_referee = (arguments.shared / "referee.py").exists()
    with TemporaryDirectory() as scratch:
        out = Path(scratch) / "plan.json"
        for case in cases:
            trials = []
            for seed in range(arguments.seeds):
                flags = ["--time-limit", str(arguments.time_limit), "--seed", str(seed), "--method", arguments.method]
                trials.append(
                    trial := run_trial(case.folder, out, flags, (case.goal or inf) if arguments.until_target else None)
                )
                second_opinion = refereed(arguments.shared, case, out) if has_referee else trial.objective
                agreed = isclose(second_opinion, trial.objective, rel_tol=1e-7, abs_tol=0.002)
                if trial.objective == inf or not agreed or trial.bound > trial.objective + 0.002:
                    faults.append(f"{case.name} (seed {seed})")
                if case.target and not case.meets_target(trial.objective):
                    missed.append(f"{case.name} (seed {seed}: {figure(trial.objective)})")
            cells = _cells(case, trials)
            results.append((case, sorted(trials, key=lambda trial: trial.objective)[len(trials) // 2]))
            if arguments.baselines:
                horizon = 1.5 * trials[0].objective
                cells["Baseline now"] = figure(
                    baseline(arguments.shared, arguments.baselines, case, arguments.time_limit, out, horizon)
                )
            print_row([cells[title] for title in titles])
    print(f"\nNo plan{', or the referee disagrees' * has_referee}: {', '.join(faults) or 'none'}.")
    print(f"Above the target: {', '.join(missed) or 'none'}.")
    if not arguments.until_target:
        _print_summary(results)
    if arguments.csv:
        _write_csv(arguments.csv, results, arguments.time_limit)
    return not faults


def _print_summary(results: Sequence[tuple[Case, Trial]]) -> None:
    print()
    print_row(["Kind", "Cases", "At target", "Against the release", "Median gap", "Proved", "Slowest first plan"])
    print_row(["---"] * 7)
    for kind, own in grouped(results, lambda result: result[0].kind).items():
        ratios = [trial.objective / case.released for case, trial in own if case.released and trial.objective < inf]
        print_row(
            [
                kind,
                str(len(own)),
                str(sum(case.meets_target(trial.objective) for case, trial in own)),
                f"{geometric_mean(ratios) - 1:+.1%}" if ratios else "",
                f"{median(trial.gap for _, trial in own):.1%}",
                str(sum(trial.gap < 1e-5 for _, trial in own)),
                f"{max(trial.seconds_to() for _, trial in own):.1f} s",
            ]
        )


def _write_csv(path: Path, results: Sequence[tuple[Case, Trial]], time_limit: float) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(
            [
                "case",
                "kind",
                "time_limit",
                "published",
                "target",
                "objective",
                "bound",
                "first_plan",
                "ends",
                "megabytes",
            ]
        )
        for case, trial in results:
            found = (
                round(trial.objective, 3),
                round(trial.bound, 3),
                round(trial.seconds_to(), 1),
                round(trial.seconds, 1),
            )
            writer.writerow(
                [case.name, case.kind, time_limit, case.published, case.target, *found, round(trial.megabytes)]
            )


def print_row(cells: Sequence[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def _cells(case: Case, trials: list[Trial]) -> dict[str, str]:
    def slowest_to(value: float | None) -> str:
        seconds = None if value is None else max(trial.seconds_to(value) for trial in trials)
        return "" if seconds is None else "never" if seconds == inf else f"{seconds:.1f} s"

    middle = sorted(trials, key=lambda trial: trial.objective)[len(trials) // 2]
    return {
        "Case": case.name,
        "Published": figure(case.published),
        "Target": figure(case.target),
        "Objective": figure(middle.objective),
        "Bound": figure(middle.bound),
        "Gap": "proved" if middle.gap < 1e-5 else f"{middle.gap:.1%}",
        "First plan": slowest_to(inf),
        "To published": slowest_to(case.published),
        "To baseline": slowest_to(case.baseline),
        "To target": slowest_to(case.target),
        "Seeds at target": f"{sum(trial.seconds_to(case.target or inf) < inf for trial in trials)} of {len(trials)}",
        "Ends": f"{max(trial.seconds for trial in trials):.1f} s",
        "Memory": f"{max(trial.megabytes for trial in trials):.0f} MB",
    }


def figure(value: float | None) -> str:
    return "" if value is None else "no plan" if value == inf else number(value, 3 if value < 1000 else 1)
