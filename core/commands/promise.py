"""`promise`: the earliest date for a new order that makes no other order later."""

import sys
from argparse import ArgumentParser, Namespace

from core.commands import NOT_VALID, VALID
from core.commands.inputs import add_input_arguments, add_schedule_argument, load_plant, load_schedule, typed_value
from core.commands.outputs import add_out_argument, add_save_argument, load_workbook_writer, time_to_write, write_review
from core.commands.printing import print_listing
from core.commands.searching import add_search_arguments, options_from, solve_on_terminal
from core.planning import promise
from core.plant import TABLES, words
from core.rules import check
from core.sheets import write_tables


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    add_schedule_argument(parser)
    parser.add_argument("--product", required=True, metavar="NAME", help="what is asked for")
    parser.add_argument("--quantity", required=True, metavar="N", help="how much")
    parser.add_argument("--order", metavar="NAME", help="a name for the new order")
    parser.add_argument("--keep-runs", action="store_true", help="use only the plan's gaps, and move no run")
    add_search_arguments(parser, seconds=5)
    add_out_argument(parser)
    add_save_argument(parser)


def run(arguments: Namespace) -> int:
    tables, plant = load_plant(arguments)
    review = check(plant, load_schedule(arguments.schedule, plant, arguments.scenario))
    quantity = typed_value(TABLES["orders"].columns["quantity"], arguments.quantity, plant, "--quantity")
    load_workbook_writer(arguments)
    answer = promise(
        tables,
        review,
        arguments.product,
        quantity,
        solve_on_terminal,
        options_from(arguments, time_to_write(arguments, review.schedule, tables)),
        name=arguments.order,
        rearrange=not arguments.keep_runs,
    )
    if answer is None:
        more = "More periods or a longer" if plant.periods else "A longer"
        print(f"No date was found that makes no other order later. {more} time limit may give one.", file=sys.stderr)
        return NOT_VALID
    if arguments.save:
        write_tables(answer.tables, arguments.save)
    if arguments.out:
        write_review(answer.review, arguments)
    what = f"{words.quantity(plant, quantity)} of {answer.order.product}"
    when = f"{words.moment(plant, answer.when)} (hour {words.number(answer.when)})"
    print(f"{what} can be complete on {when}, and no other order is later for it.")
    print_listing(answer.moved, plant)
    return VALID
