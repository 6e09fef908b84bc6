"""`explain`: why an order finishes when it does, what limits a plan, or why there is no plan."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from core.commands import NOT_VALID, VALID
from core.commands.inputs import add_input_arguments, load_plant, load_schedule
from core.commands.outputs import add_out_argument, load_workbook_writer, write_review
from core.commands.printing import print_listing, print_review
from core.commands.searching import add_search_arguments, options_from, solve_on_terminal
from core.planning import bottleneck, diagnose, explain_order, time_split
from core.plant import InputError, Tables
from core.plant.words import counted
from core.rules import Review, check


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument(
        "schedule", type=Path, nargs="?", metavar="SCHEDULE", help="the plan; without one, say why none is found"
    )
    parser.add_argument("--order", metavar="NAME", help="the order to explain; without one, the plan as a whole")
    add_search_arguments(parser)
    add_out_argument(parser)


def run(arguments: Namespace) -> int:
    if arguments.order and not arguments.schedule:
        raise InputError.because("An order is explained in a plan. Name a schedule after the plant.")
    if arguments.out and arguments.schedule:
        raise InputError.because("--out is for the plan that leaves out clashing orders. Name no schedule with it.")
    tables, plant = load_plant(arguments)
    if not arguments.schedule:
        return _diagnose(tables, arguments)
    review = check(plant, load_schedule(arguments.schedule, plant, arguments.scenario))
    if arguments.order:
        explanation = explain_order(review, arguments.order)
        print(explanation.summary)
        if explanation.chain:
            print_listing(explanation.listing(), plant)
    else:
        _explain_plan(review)
    if not review.valid:
        print(f"\nThe plan has {counted(len(review.violations), 'broken rule')}, such as {review.violations[0]}.")
    return VALID if review.valid else NOT_VALID


def _explain_plan(review: Review) -> None:
    limit = bottleneck(review)
    print(limit.message if limit else "The plan has no runs.")
    for name in review.timeline.late_orders[:5]:
        print(explain_order(review, name).summary)
    print_listing(time_split(review), review.plant)


def _diagnose(tables: Tables, arguments: Namespace) -> int:
    load_workbook_writer(arguments)
    diagnosis = diagnose(tables, solve_on_terminal, options_from(arguments))
    for title, lines in (("What clashes", diagnosis.clashes), ("What mends it", [m.advice for m in diagnosis.mends])):
        if lines:
            print(f"{title}:", *lines, sep="\n  ")
    if diagnosis.without is None:
        print("No plan was found by leaving out orders. A longer time limit may find one.")
        return NOT_VALID
    review = diagnosis.without.review
    print(diagnosis.without.advice)
    print_review(review)
    if arguments.out:
        write_review(review, arguments)
    return NOT_VALID if diagnosis.left_out else VALID
