"""`prepare`: compile the solvers, when asked or in the background after a solve that found them cold."""

import multiprocessing
import os
import subprocess
import sys
from argparse import SUPPRESS, ArgumentParser, Namespace
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path

from core.commands import NOT_VALID, VALID
from core.plant import PlantType
from core.solvers.loading import load_failure
from core.solvers.warm_up import cold_among, needs_background_warm_up, warm_up, warm_up_unattended


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--plant-type", choices=[str(plant_type) for plant_type in PlantType], help="only this type's solver"
    )
    parser.add_argument("--unattended", action="store_true", help=SUPPRESS)


def run(arguments: Namespace) -> int:
    try:
        import_module("core.solvers.compiled")
    except Exception as error:
        print(load_failure(error), file=sys.stderr)
        return NOT_VALID
    chosen = [PlantType(arguments.plant_type)] if arguments.plant_type else list(PlantType)
    cold = cold_among(chosen)
    if arguments.unattended:
        warm_up_unattended(cold)
        return VALID
    if cold:
        print("Compiling the solvers. This is done once, and may take a minute.", flush=True)
        workers = min(len(cold), os.cpu_count() or 1)
        with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
            list(pool.map(warm_up, cold))
    print("The solvers are ready.")
    return VALID


@cache
def prepare_in_background(plant_type: PlantType) -> None:
    """If the solver is cold, start a process that compiles it and outlives this one. Each type is seen to once."""
    if needs_background_warm_up(plant_type):
        with suppress(OSError):  # the next solve tries again
            _start_detached("prepare", "--plant-type", plant_type, "--unattended")
            print("The solver is being compiled in the background, once, to make later solves faster.", file=sys.stderr)


def _start_detached(*words: str) -> None:
    """It holds none of our pipes, nor the user's folder, so that nothing waits for it."""
    home = Path(__file__).parents[2]
    script = [] if getattr(sys, "frozen", False) else [str(home / "main.py")]
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
    subprocess.Popen(
        [sys.executable, *script, *words],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd=home,
        start_new_session=True,
        creationflags=flags,
    )
