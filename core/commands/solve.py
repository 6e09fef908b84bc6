"""`solve`: find a plan for a plant."""

from argparse import ArgumentParser, Namespace
from threading import Event
from time import monotonic

from core.commands import NOT_VALID, VALID
from core.commands.inputs import add_input_arguments, load_plant, way_round
from core.commands.outputs import add_out_argument, load_workbook_writer, time_to_write, write_solution
from core.commands.printing import print_failure, print_review
from core.commands.searching import add_search_arguments, options_from, solve_on_terminal
from core.cutoff import Cutoff
from core.planning.watching import Watch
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
    tables, plant = load_plant(arguments)
    stop, watch = Cutoff(Event()), Watch()

    def hear(solution: Solution) -> None:
        watch.hear(solution)
        if solution.schedule is None or solution.score is None:
            return
        if arguments.log:
            seconds = monotonic() - arguments.began
            print(f"{seconds:.2f} s\t{solution.score.objective:.3f}\t{solution.bound:.3f}", flush=True)
        load_workbook_writer(arguments)
        # Only a plan tells how many runs there are to write.
        if kept_back := time_to_write(arguments, solution.schedule, tables):
            stop.at = arguments.began + arguments.time_limit - kept_back

    solution = solve_on_terminal(plant, options_from(arguments), hear, stop=stop, solver=arguments.solver)
    unbeaten = watch.seconds_unbeaten
    if solution.schedule is None:
        print_failure(_HEADLINES[solution.status], plant, solution, way_round(tables, plant))
    if arguments.out:
        write_solution(plant, solution, arguments)
    if solution.schedule is None:
        return NOT_VALID
    print(_HEADLINES[solution.status])
    print_review(check(plant, solution.schedule), solution.bound, unbeaten)
    return VALID
