"""`replan`: plan again from now, after what has been done."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from core.commands import NOT_VALID, VALID
from core.commands.inputs import (
    add_input_arguments,
    add_schedule_argument,
    load_plant,
    load_schedule,
    read_file,
    typed_value,
)
from core.commands.outputs import (
    add_out_argument,
    add_save_argument,
    load_workbook_writer,
    time_to_write,
    write_solution,
)
from core.commands.printing import print_failure, print_listing, print_review
from core.commands.searching import add_search_arguments, options_from, share, solve_on_terminal
from core.planning import Replan, record_actuals, record_as_planned, replan
from core.planning.actuals import corrections_too_late
from core.planning.order_book import ready_for_list
from core.plant import InputError, Plant, Tables, words
from core.plant.schema import SETTINGS
from core.rules import check
from core.sheets import write_tables


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    add_schedule_argument(parser)
    parser.add_argument("--now", metavar="WHEN", help="a date and time, or hours from the start (default: the setting)")
    parser.add_argument("--actuals", type=Path, metavar="FILE", help="what has been done, besides the Actuals table")
    parser.add_argument("--as-planned", action="store_true", help="whatever is not reported went as planned")
    parser.add_argument("--orders", type=Path, metavar="FILE", help="today's orders, in place of the plant's")
    parser.add_argument(
        "--close", action="append", default=[], metavar="ORDER", help="give up what is still open of this order"
    )
    parser.add_argument(
        "--steadiness",
        type=share,
        default=0.5,
        metavar="SHARE",
        help="from 0, plan freely, to 1, keep every run that can be kept (default 0.5)",
    )
    add_search_arguments(parser)
    add_out_argument(parser)
    add_save_argument(parser)


def run(arguments: Namespace) -> int:
    tables, plant = load_plant(arguments)
    published = load_schedule(arguments.schedule, plant, arguments.scenario)
    if not (arguments.now or plant.settings.now):
        raise InputError.because('Say what time it is, with --now or the setting "now".')
    now = typed_value(SETTINGS["now"], arguments.now, plant, "--now") if arguments.now else plant.settings.now
    if arguments.actuals:
        reports = _read(arguments.actuals, "actuals", tables, arguments)[1].actuals
        for sentence in corrections_too_late(tables, reports):
            print(f"Warning: {sentence}", file=sys.stderr)
        tables = record_actuals(tables, reports, published)
    if arguments.as_planned:
        tables = record_as_planned(tables, published, now)
    orders = _read(arguments.orders, "orders", tables, arguments)[0]["orders"] if arguments.orders else None
    load_workbook_writer(arguments)
    options, steadiness = options_from(arguments, time_to_write(arguments, published, tables)), arguments.steadiness
    result = replan(
        tables, published, now, solve_on_terminal, options, steadiness=steadiness, orders=orders, close=arguments.close
    )
    # Without a new plan, the tables that are there still belong with the old one.
    if arguments.save and (result.solution.schedule is not None or not arguments.save.exists()):
        write_tables(result.tables, arguments.save)
    if arguments.out:
        write_solution(result.plant, result.solution, arguments)
    return _report(result)


def _report(result: Replan) -> int:
    plant, solution = result.plant, result.solution
    print(f"Now is {words.moment(plant, plant.now)}. Closed: {words.listing(result.finished) or 'no orders'}.")
    for note in result.notes:
        print(note)
    for listing in filter(None, (result.order_changes, result.reconciliation, result.moved)):
        print_listing(listing, plant)
    if solution.schedule is None:
        print_failure("No valid plan was found.", plant, solution)
        if result.could_leave_out:
            print("To leave out the orders that cannot be made, add --plan-the-rest.", file=sys.stderr)
        return NOT_VALID
    print()
    print_review(check(plant, solution.schedule), solution.bound)
    return VALID


def _read(path: Path, table: str, tables: Tables, arguments: Namespace) -> tuple[Tables, Plant]:
    """The plant with one table from a file in place of its own."""
    imported = read_file(path, arguments, ready_for_list(tables, table), table=table)
    if imported.changes and list(imported.changes) != [table]:
        raise InputError.because(f"It must hold {table} alone, but has {words.listing(imported.changes)}.", str(path))
    inspection = imported.inspect()
    if inspection.plant is None:
        raise InputError(inspection.problems)
    for problem in imported.problems:
        print(f"Warning: {problem}", file=sys.stderr)
    return imported.tables, inspection.plant
