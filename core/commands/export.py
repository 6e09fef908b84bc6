"""`export`: write a plan that is already made as a workbook or as CSV."""

from argparse import ArgumentParser, Namespace

from core.commands import NOT_VALID, VALID
from core.commands.inputs import add_input_arguments, add_schedule_argument, load_plant, load_schedule
from core.commands.outputs import add_out_argument, write_review
from core.commands.printing import print_review
from core.rules import check


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    add_schedule_argument(parser)
    add_out_argument(parser, required=True)


def run(arguments: Namespace) -> int:
    _, plant = load_plant(arguments)
    review = check(plant, load_schedule(arguments.schedule, plant, arguments.scenario))
    print_review(review)
    write_review(review, arguments)
    return VALID if review.valid else NOT_VALID
