"""`solve`: find a plan for a plant."""

import sys
from argparse import ArgumentParser, Namespace
from functools import partial
from time import monotonic

from core.commands import NOT_VALID, VALID
from core.commands.inputs import add_input_arguments, load_plant
from core.commands.outputs import add_out_argument, print_review, write_solution
from core.commands.searching import add_search_arguments, options_from, solve_on_terminal
from core.plant import InputError
from core.rules import check
from core.solvers import Solution, Status

_HEADLINES = {
    Status.OPTIMAL: "No plan is better than this one.",
    Status.FEASIBLE: "This is the best plan found.",
    Status.INFEASIBLE: "No plan can keep all the rules.",
    Status.UNKNOWN: "No valid plan was found. A longer time limit may find one.",
}


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    add_search_arguments(parser)
    add_out_argument(parser)
    parser.add_argument("--log", action="store_true", help="print the seconds, objective and bound of each better plan")


def run(arguments: Namespace) -> int:
    _, plant = load_plant(arguments)
    if arguments.out and arguments.out.exists() and arguments.out.samefile(arguments.input):
        raise InputError.because("The plan would overwrite the plant. Give --out another name.", str(arguments.out))
    solution = solve_on_terminal(
        plant, options_from(arguments), partial(_log, arguments.began) if arguments.log else None
    )
    if arguments.out:
        write_solution(plant, solution, arguments.out)
    if solution.schedule is None:
        print(_HEADLINES[solution.status], *solution.reasons, sep="\n", file=sys.stderr)
        return NOT_VALID
    print(_HEADLINES[solution.status])
    print_review(check(plant, solution.schedule), solution.bound)
    return VALID


def _log(began: float, solution: Solution) -> None:
    if solution.score:
        print(f"{monotonic() - began:.2f} s\t{solution.score.objective:.3f}\t{solution.bound:.3f}", flush=True)
