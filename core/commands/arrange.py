"""`arrange`: move, split or join runs, or close the gaps that a cancellation leaves, as on the chart."""

from argparse import ArgumentParser, Namespace

from core.commands import NOT_VALID, VALID
from core.commands.inputs import add_input_arguments, add_schedule_argument, load_plant, load_schedule, typed_value
from core.commands.outputs import add_out_argument, add_save_argument, write_review
from core.commands.printing import print_listing, print_review
from core.planning import Drag, close_gaps, compare, join, split
from core.planning.naming import known_name
from core.plant import TABLES, InputError, Run, Tables, words
from core.rules import Review, check
from core.sheets import write_tables

_MINUTE = 1 / 60


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    add_schedule_argument(parser)
    parser.add_argument(
        "--run",
        nargs=2,
        metavar=("UNIT", "WHEN"),
        action="append",
        dest="runs",
        default=[],
        help="the run that is on this unit then; may be repeated",
    )
    verbs = parser.add_mutually_exclusive_group(required=True)
    verbs.add_argument("--move", action="store_true", help="move the runs, and push others along")
    verbs.add_argument("--split", metavar="QUANTITY", help="take this much off the run, as a run of its own")
    verbs.add_argument("--join", action="store_true", help="make one run of the runs")
    verbs.add_argument("--close-gaps", action="store_true", help="take out what is cancelled, and pull runs earlier")
    parser.add_argument("--unit", metavar="NAME", help="where the run, or the part that is split off, goes")
    parser.add_argument("--start", metavar="WHEN", help="when it starts; with --close-gaps, from when runs are pulled")
    add_out_argument(parser)
    add_save_argument(parser)


def run(arguments: Namespace) -> int:
    tables, plant = load_plant(arguments)
    before = check(plant, load_schedule(arguments.schedule, plant, arguments.scenario))
    changed, after = _arranged(tables, before, arguments)
    if changed != tables and arguments.out and not arguments.save:
        raise InputError.because("The parts of an order are rows of Orders. Add --save FILE.xlsx to keep those.")
    if arguments.save:
        write_tables(changed, arguments.save)
    if arguments.out:
        write_review(after, arguments)
    comparison = compare(before, after)
    print(comparison.summary)
    print_review(after)
    print_listing(comparison.runs, after.plant)
    return VALID if after.valid else NOT_VALID


def _arranged(tables: Tables, review: Review, arguments: Namespace) -> tuple[Tables, Review]:
    plant, runs = review.plant, [_run_at(review, *place) for place in arguments.runs]
    start = _moment(review, arguments.start, "--start") if arguments.start else None
    unit = arguments.unit and known_name(arguments.unit, plant.unit, "unit")
    if arguments.close_gaps:
        if runs or unit:
            raise InputError.because("--close-gaps is for all units. Give only --start, or nothing.")
        return tables, close_gaps(review, start).review
    if not runs or (arguments.split and len(runs) > 1):
        raise InputError.because(f"Name {'one run' if arguments.split else 'the runs'} with --run UNIT WHEN.")
    if arguments.move:
        return tables, _moved(Drag(review, runs), start, unit)
    if arguments.join and (unit or arguments.start):
        raise InputError.because("Runs are joined where the first of them is. Leave out --unit and --start.")
    if arguments.join:
        parts = join(tables, review, runs)
    else:
        quantity = typed_value(TABLES["orders"].columns["quantity"], arguments.split, plant, "--split")
        parts = split(tables, review, runs[0], quantity, unit, start)
    return parts.tables, parts.review


def _moved(drag: Drag, start: float | None, unit: str | None) -> Review:
    if start is None and unit is None:
        raise InputError.because("Say where the run goes, with --unit, --start or both.")
    if unit and unit not in drag.units:
        raise InputError.because(f"{drag.lead.name} can be only on {words.listing(drag.units)}.", "--unit")
    if start is not None and drag.time_is_pinned:
        raise InputError.because(f"The time of {drag.lead.name} is pinned.", "--start")
    return drag.drop(drag.lead.start if start is None else start, unit).review


def _run_at(review: Review, unit: str, when: str) -> Run:
    """Times are shown to the minute, so a run is there from the minute in which it starts."""
    unit, hours = known_name(unit, review.plant.unit, "unit"), _moment(review, when, "--run")
    there = [run for run in review.timeline.by_unit.get(unit, ()) if run.start - _MINUTE < hours < run.end]
    if not there:
        raise InputError.because(f"Nothing runs on {unit} at {words.moment(review.plant, hours)}.", "--run")
    return there[-1]


def _moment(review: Review, text: str, flag: str) -> float:
    return typed_value(TABLES["pins"].columns["start"], text, review.plant, flag)
