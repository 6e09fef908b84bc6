"""`promise`: the earliest date for a new order that makes no other order late."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import closing
from functools import partial

from core.commands import NOT_VALID, VALID
from core.commands.inputs import add_input_arguments, add_schedule_argument, load_plant, load_schedule, typed_value
from core.commands.outputs import add_out_argument, add_save_argument, load_workbook_writer, time_to_write, write_review
from core.commands.printing import print_listing
from core.commands.searching import add_search_arguments, options_from, solve_on_terminal
from core.planning import compare, promise
from core.planning.promising import sentences
from core.plant import TABLES, InputError
from core.rules import check
from core.sheets import write_tables
from core.solvers.child import Standby


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    add_schedule_argument(parser)
    parser.add_argument("--product", required=True, metavar="NAME", help="what is asked for")
    parser.add_argument("--quantity", required=True, metavar="N", help="how much")
    parser.add_argument(
        "--wanted", metavar="WHEN", help="the date that is asked for; a date alone is the end of that day"
    )
    parser.add_argument(
        "--as-wanted", action="store_true", help="write the plan that meets --wanted even if other orders pay for it"
    )
    parser.add_argument("--order", metavar="NAME", help="a name for the new order")
    parser.add_argument("--keep-runs", action="store_true", help="use only the plan's gaps, and move no run")
    add_search_arguments(parser, seconds=5)
    add_out_argument(parser)
    add_save_argument(parser)


def run(arguments: Namespace) -> int:
    tables, plant = load_plant(arguments)
    review = check(plant, load_schedule(arguments.schedule, plant, arguments.scenario))
    columns = TABLES["orders"].columns
    quantity = typed_value(columns["quantity"], arguments.quantity, plant, "--quantity")
    wanted = None if arguments.wanted is None else typed_value(columns["due"], arguments.wanted, plant, "--wanted")
    if arguments.as_wanted and wanted is None:
        raise InputError.because("--as-wanted needs the date. Give it with --wanted WHEN.")
    with closing(Standby(plant.type)) as standby:
        load_workbook_writer(arguments)
        answer = promise(
            tables,
            review,
            arguments.product,
            quantity,
            partial(solve_on_terminal, solver=standby),
            options_from(arguments, time_to_write(arguments, review.schedule, tables)),
            name=arguments.order,
            wanted=wanted,
            rearrange=not arguments.keep_runs,
        )
    if answer is None:
        more = "More periods or a longer" if plant.periods else "A longer"
        print(f"No date was found that makes no other order late. {more} time limit may give one.", file=sys.stderr)
        return NOT_VALID
    print(*sentences(review, answer, wanted, with_hour=True), sep="\n")
    chosen = (answer.as_wanted or answer) if arguments.as_wanted else answer
    is_refused = (not chosen.harmless and not arguments.as_wanted) or (arguments.as_wanted and not chosen.meets(wanted))
    if costly := answer.as_wanted or (None if answer.harmless else answer):
        print_listing(compare(review, costly.review).orders, plant)
    if is_refused:
        return NOT_VALID
    if arguments.save:
        write_tables(chosen.tables, arguments.save)
    if arguments.out:
        write_review(chosen.review, arguments)
    print_listing(chosen.moved, plant)
    return VALID
