"""`compare`: two plans side by side."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from core.commands import NOT_VALID, VALID
from core.commands.inputs import add_input_arguments, is_project, load_plant, load_schedule
from core.commands.outputs import output_path
from core.commands.printing import print_listing
from core.planning import compare
from core.plant import InputError
from core.rules import Review, check


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument("first", type=Path, nargs="?", metavar="SCHEDULE", help="the first plan; a project has its own")
    parser.add_argument("second", type=Path, nargs="?", metavar="OTHER", help="the second plan")
    parser.add_argument("--other-input", type=Path, metavar="INPUT", help="the second plan's plant, if it differs")
    parser.add_argument("--other-scenario", metavar="NAME", help="the project's scenario that has the second plan")
    parser.add_argument("--out", type=output_path(".xlsx"), metavar="FILE", help="where to write the comparison: .xlsx")


def run(arguments: Namespace) -> int:
    if not (arguments.second or arguments.other_input or arguments.other_scenario):
        raise InputError.because("Name two schedules, or a project and --other-scenario.")
    scenario = arguments.other_scenario or (None if arguments.other_input else arguments.scenario)
    other = Namespace(**vars(arguments) | {"input": arguments.other_input or arguments.input, "scenario": scenario})
    first, second = _reviewed(arguments, arguments.first), _reviewed(other, arguments.second)
    names = (_name(arguments, arguments.first), _name(other, arguments.second))
    comparison = compare(first, second, names if names[0] != names[1] else ("First", "Second"))
    if arguments.out:
        from core.sheets.export import write_listings

        write_listings(comparison.listings, second.plant, arguments.out)
    print(comparison.summary)
    for listing in comparison.listings:
        print_listing(listing, second.plant)
    return VALID if first.valid and second.valid else NOT_VALID


def _reviewed(arguments: Namespace, schedule: Path | None) -> Review:
    if schedule is None and not is_project(arguments.input):
        raise InputError.because("Only a project holds a plan of its own. Name a schedule.", str(arguments.input))
    _, plant = load_plant(arguments)
    return check(plant, load_schedule(schedule or arguments.input, plant, arguments.scenario))


def _name(arguments: Namespace, schedule: Path | None) -> str:
    return schedule.stem if schedule else arguments.scenario or arguments.input.stem
