"""The command line. Each command is a module of its name here, with `add_arguments(parser)` and `run(arguments)`."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module
from time import monotonic

from core.commands.streams import prepare_streams
from core.version import VERSION

COMMANDS = {
    "solve": "find a plan for a plant",
    "check": "check a schedule against a plant's rules",
    "export": "write a plan as a workbook or as CSV",
    "compare": "compare two plans",
    "replan": "plan again from now, after what has been done",
    "refresh": "read a project's files again, such as the ERP's orders",
    "explain": "say why an order finishes when it does",
    "promise": "find the earliest date for a new order",
    "whatif": "show what a breakdown, a rush order or another change would do",
    "arrange": "move, split or join runs, or close gaps",
    "prepare": "compile the solvers now, so that the first solve is as fast as later ones",
}
VALID, NOT_VALID, REFUSED, INTERRUPTED = 0, 1, 2, 130


def run_command(words: Sequence[str], began: float | None = None) -> int:
    """Run a command and give its exit status. Time limits count from `began`, on the monotonic clock."""
    prepare_streams()
    try:
        return _run(words, monotonic() if began is None else began)
    except KeyboardInterrupt:
        print("\nStopped. A file that was not yet written is as it was.", file=sys.stderr)
        return INTERRUPTED


def _run(words: Sequence[str], began: float) -> int:
    from core.commands.overwriting import check_outputs
    from core.files import FileError
    from core.garbage import collect_seldom
    from core.plant import InputError
    from core.solvers.child import SolverCrashError, Standby

    collect_seldom()
    command = words[0] if words else ""
    # On another core, the solver loads while this process loads the command and reads the plant.
    standby = Standby(None) if command == "solve" else None
    try:
        arguments = _parser(command).parse_args(words)
        arguments.began, arguments.solver = began, standby
        check_outputs(arguments)
        return arguments.run(arguments)
    except (InputError, FileError) as refusal:
        print(refusal, file=sys.stderr)
        return REFUSED
    except SolverCrashError as crash:
        print(crash.report, file=sys.stderr)
        return NOT_VALID
    finally:
        if standby:
            standby.close()


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="batchwright",
        description="A scheduler for process plants. Without a command it opens the window, on a file if one is named.",
        epilog="Exit status: 0 a valid schedule; 1 no schedule, or a broken rule; 2 input refused; 130 stopped.",
    )
    parser.add_argument("--version", action="version", version=f"Batchwright {VERSION}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary.capitalize() + ".")
        if name == chosen:  # loading every command would eat into the time limit
            module = import_module(f"core.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser
