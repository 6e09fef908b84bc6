"""`check`: check a schedule against a plant's rules."""

from argparse import ArgumentParser, Namespace

from core.commands import NOT_VALID, VALID
from core.commands.inputs import add_input_arguments, add_schedule_argument, load_plant, load_schedule
from core.commands.printing import print_review
from core.plant.words import counted
from core.rules import check


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    add_schedule_argument(parser)


def run(arguments: Namespace) -> int:
    _, plant = load_plant(arguments)
    review = check(plant, load_schedule(arguments.schedule, plant, arguments.scenario))
    print("The schedule keeps every rule." if review.valid else f"{counted(len(review.violations), 'broken rule')}:")
    print_review(review)
    return VALID if review.valid else NOT_VALID
