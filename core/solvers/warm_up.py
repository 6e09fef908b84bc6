"""Compiling the solvers ahead of a solve, which keeps nothing if it ends before the compiler does."""

import multiprocessing
import os
import signal
import sqlite3
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import datetime
from multiprocessing.process import BaseProcess
from pkgutil import resolve_name
from threading import Thread
from time import sleep

from core.files import FileError, cause_of
from core.garbage import collect_seldom
from core.plant import Plant, PlantType
from core.plant.records import Order, Period, Product, Route, Unit
from core.plant.settings import Settings
from core.solvers.code_cache import folders_to_read, own_folder, package_of, user_folder

_WARM_UPS = dict.fromkeys(PlantType, "core.solvers.engine.solving:warm_up") | {
    PlantType.LINES: "core.solvers.lines.annealer:warm_up",
    PlantType.NETWORK: "core.solvers.network.auto:warm_up",
}
"""The function that compiles each plant type's solver."""
SMALLEST_PLANT = Plant(
    Settings(start=datetime(2000, 1, 1)),
    (Unit(name="Mixer"),),
    (Product(name="Paint"),),
    (Route(product="Paint", unit="Mixer", rate=1),),
    (Order(name="1", product="Paint", quantity=1),),
    periods=(Period(name="Monday", start=0, end=24),),
)
"""The kernels' types are the same for every plant, so they can be compiled on this one."""
_READY = "ready"
_LONGEST_SECONDS = 600


def is_warm(plant_type: PlantType) -> bool:
    """Whether a solve would start without compiling."""
    return is_compiled(package_of(_WARM_UPS[plant_type]))


def cold_among(plant_types: Iterable[PlantType]) -> list[PlantType]:
    """One for each solver that has still to be compiled; plant types may share one."""
    return list({_WARM_UPS[plant_type]: plant_type for plant_type in plant_types if not is_warm(plant_type)}.values())


def is_compiled(package: str) -> bool:
    return any(os.access(folder / _READY, os.F_OK) for folder in folders_to_read(package))


def warm_up(plant_type: PlantType) -> None:
    """Compile in this process. Raises FileError if the result cannot be kept."""
    folder = own_folder(package_of(function := _WARM_UPS[plant_type]))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        collect_seldom()
        # numba words an error for each instruction, in case it fails, and would set the terminal up to colour each.
        os.environ.setdefault("NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING", "1")
        resolve_name(function)()
        (folder / _READY).write_text(function, encoding="utf-8")
    except OSError as error:
        raise FileError(f"The compiled solver could not be kept: {cause_of(error, folder)}") from error


def needs_background_warm_up(plant_type: PlantType) -> bool:
    """Whether it is cold, there is somewhere to keep the result, and no other process is at it."""
    if os.environ.get("BATCHWRIGHT_NO_WARM_UP") or is_warm(plant_type):
        return False
    with _turn() as is_ours:
        return is_ours


def warm_up_in_child() -> BaseProcess | None:
    """Compile whatever is cold in a process that ends with this one. Returns at once."""
    cold = list(filter(needs_background_warm_up, cold_among(PlantType)))
    if not cold:
        return None
    child = multiprocessing.get_context("spawn").Process(target=warm_up_unattended, args=(cold,), daemon=True)
    child.start()
    return child


def warm_up_unattended(plant_types: Iterable[PlantType]) -> None:
    """All that a background process does. It gives way to one that is at work already, and never lingers."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=_end_when_unwanted, daemon=True).start()
    if sys.platform != "win32":
        os.nice(5)
    with _turn(patience=1.0) as is_ours, suppress(FileError):
        for plant_type in plant_types if is_ours else ():
            warm_up(plant_type)


@contextmanager
def _turn(patience: float = 0.0) -> Iterator[bool]:
    """Whether this process got the lock: a transaction, which every system frees when its process dies."""
    with ExitStack() as held:
        try:
            user_folder().mkdir(parents=True, exist_ok=True)
            lock = held.enter_context(closing(sqlite3.connect(user_folder() / "lock", timeout=patience)))
            lock.execute("begin exclusive")
            is_ours = os.access(user_folder(), os.W_OK)
        except (OSError, sqlite3.Error):
            is_ours = False
        yield is_ours


def _end_when_unwanted() -> None:
    if parent := multiprocessing.parent_process():
        parent.join(_LONGEST_SECONDS)
    else:
        sleep(_LONGEST_SECONDS)
    os._exit(1)
