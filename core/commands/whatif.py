"""`whatif`: what a breakdown, a rush order or another change would do to a plan."""

from argparse import ArgumentParser, Namespace

from core.commands import NOT_VALID, VALID
from core.commands.inputs import add_input_arguments, add_schedule_argument, load_plant, load_schedule, typed_value
from core.commands.outputs import add_out_argument, add_save_argument, load_workbook_writer, time_to_write, write_review
from core.commands.printing import print_failure, print_listing
from core.commands.searching import add_search_arguments, options_from, share, solve_on_terminal
from core.planning import breakdown, compare, demand_up, extra_shift, fewer_people, late_delivery, rush_order, suppose
from core.plant import TABLES, InputError, Plant, Tables, build_plant
from core.rules import check
from core.sheets import write_tables

_CHANGES = (
    ("--down", ("UNIT", "FROM", "UNTIL"), "a unit or a stage breaks down"),
    ("--rush", ("PRODUCT", "QUANTITY", "DUE"), "a rush order comes in"),
    ("--extra-shift", ("UNIT", "FROM", "UNTIL"), "a unit or a stage works an extra shift; * is every unit"),
    ("--fewer", ("CREW", "N", "FROM", "UNTIL"), "a crew is so many short"),
    ("--late-delivery", ("MATERIAL", "HOURS"), "the next delivery of a material is late"),
)


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    add_schedule_argument(parser)
    group = parser.add_argument_group("the change; each but --demand may be repeated")
    for flag, parts, meaning in _CHANGES:
        group.add_argument(flag, nargs=len(parts), metavar=parts, action="append", default=[], help=meaning)
    group.add_argument("--demand", metavar="PERCENT", help="every order that has not begun grows by this")
    parser.add_argument(
        "--steadiness", type=share, metavar="0..1", help="as for replan (default 1, or with --demand 0)"
    )
    add_search_arguments(parser, seconds=10)
    add_out_argument(parser)
    add_save_argument(parser)


def run(arguments: Namespace) -> int:
    tables, plant = load_plant(arguments)
    base = check(plant, load_schedule(arguments.schedule, plant, arguments.scenario))
    if (changed := _changed(tables, plant, arguments)) is tables:
        raise InputError.because("Say what changes, such as --down UNIT FROM UNTIL. --help lists the changes.")
    load_workbook_writer(arguments)
    steadiness = float(arguments.demand is None) if arguments.steadiness is None else arguments.steadiness
    plant, options = build_plant(changed), options_from(arguments, time_to_write(arguments, base.schedule, tables))
    solution = suppose(base, plant, solve_on_terminal, options, steadiness=steadiness)
    if solution.schedule is None:
        print_failure("No valid plan was found with that change.", plant, solution)
        return NOT_VALID
    review = check(plant, solution.schedule)
    if arguments.save:
        write_tables(changed, arguments.save)
    if arguments.out:
        write_review(review, arguments)
    comparison = compare(base, review)
    print(comparison.summary)
    for listing in comparison.listings:
        print_listing(listing, plant)
    return VALID


def _changed(tables: Tables, plant: Plant, arguments: Namespace) -> Tables:
    def typed(table: str, column: str, flag: str, *texts: str) -> list[float]:
        return [typed_value(TABLES[table].columns[column], text, plant, flag) for text in texts]

    for unit, *span in arguments.down:
        tables = breakdown(tables, unit, *typed("downtime", "start", "--down", *span))
    for product, quantity, due in arguments.rush:
        (amount,), (by,) = typed("orders", "quantity", "--rush", quantity), typed("orders", "due", "--rush", due)
        tables = rush_order(tables, product, amount, by)
    for unit, *span in arguments.extra_shift:
        tables = extra_shift(tables, None if unit == "*" else unit, *typed("downtime", "start", "--extra-shift", *span))
    for crew, fewer, *span in arguments.fewer:
        numbers = typed("needs", "amount", "--fewer", fewer) + typed("downtime", "start", "--fewer", *span)
        tables = fewer_people(tables, crew, *numbers)
    for material, hours in arguments.late_delivery:
        tables = late_delivery(tables, material, typed("routes", "time", "--late-delivery", hours)[0])
    if arguments.demand is not None:
        tables = demand_up(tables, typed("products", "rank", "--demand", arguments.demand)[0])
    return tables
