"""python -m benchmarks [plans|large|importing|window|desk] [CASE ...]: prints a table in Markdown."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from benchmarks import cases, large, plans
from benchmarks.trial import MAIN

_SHARED = Path(__file__).resolve().parents[2] / "shared"
_EXAMPLES = MAIN.parent / "resources" / "examples"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("words", nargs="*", metavar="WHAT", help="a benchmark, then cases, plant types or patterns")
    parser.add_argument(
        "--shared",
        type=Path,
        default=_SHARED,
        help="the folder with cases/, referee.py and baselines/; without it, the examples",
    )
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--until-target", action="store_true", help="stop each solve once it has reached its target")
    parser.add_argument(
        "--baselines", metavar="PYTHON", help="also run the baselines, with a Python that has their libraries"
    )
    parser.add_argument("--csv", type=Path, help="also write each case's figures to this file")
    arguments = parser.parse_args()
    named = arguments.words[:1] in (["plans"], ["large"], ["importing"], ["window"], ["desk"])
    what, patterns = (arguments.words[0], arguments.words[1:]) if named else ("plans", arguments.words)
    if what == "importing":
        from benchmarks import importing

        importing.measure()
        return 0
    has_cases = (arguments.shared / "cases").is_dir()
    if not has_cases and (what != "plans" or arguments.baselines):
        parser.error(f"there are no cases in {arguments.shared}; name their folder with --shared")
    os.environ["BATCHWRIGHT_NO_WARM_UP"] = "1"
    # Not in this process: a child's peak memory starts from that of its parent.
    subprocess.run([sys.executable, MAIN, "prepare"], check=True, stdout=subprocess.DEVNULL)
    if what == "window":
        from benchmarks import window

        window.measure(arguments.shared / "cases" / (patterns or ["pharma-600-makespan"])[0])
        return 0
    if what == "desk":
        from benchmarks import desk

        desk.measure(arguments.shared / "cases", patterns)
        return 0
    if what == "large":
        large.measure(arguments.shared / "cases", patterns)
        return 0
    if not (chosen := cases.matching(arguments.shared / "cases" if has_cases else _EXAMPLES, patterns)):
        parser.error("no case matches")
    return 0 if plans.measure(chosen, arguments) else 1


if __name__ == "__main__":
    sys.exit(main())
