"""A solve in a child process, so that it can be stopped at once and a crash in native code costs no data."""

import multiprocessing
import os
import pickle
import signal
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from importlib import import_module
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from threading import Event, Thread
from time import monotonic, sleep
from typing import Any, NamedTuple

from core.files import FileError
from core.garbage import collect_seldom
from core.plant import InputError, Plant, PlantType, Schedule
from core.solvers.loading import load_failure
from core.solvers.methods import solve
from core.solvers.solution import Options, Solution
from core.solvers.warm_up import is_warm, warm_up

_POLL_SECONDS = 0.03
# How long past its limit a method gets to hand in what it has.
_GRACE_SECONDS = 0.25


class SolverCrashError(Exception):
    """The child process failed. `solution` is what it had found by then, and `details` is for the log."""

    def __init__(self, solution: Solution, details: str, load_failure: str | None = None) -> None:
        kept = " The best plan that it had found is kept." if solution.schedule else ""
        super().__init__(load_failure or f"The solver stopped unexpectedly.{kept}")
        self.solution = solution
        self.details = details
        self.load_failure = load_failure
        """What is wrong with the installation, if the solvers could not be loaded."""

    @property
    def report(self) -> str:
        """For a terminal, which has no log."""
        return self.load_failure or f"{self}\n{self.details}"


class _Failure(NamedTuple):
    details: str
    load_failure: str | None


def solve_apart(
    plant: Plant,
    options: Options,
    on_progress: Callable[[Solution], None] | None = None,
    start_from: Schedule | None = None,
    stop: Event | None = None,
) -> Solution:
    """Like `solve`, but it returns on time whatever the method is doing. Raises SolverCrashError or InputError."""
    with closing(_Child()) as child:
        return child.solve(plant, options, on_progress, start_from, stop)


class Standby:
    """`solve_apart` for a question that is about to be asked: a child spends the wait on loading the solver.

    If the plant's type is not known yet, it loads the compiler, which all solvers need.
    """

    def __init__(self, plant_type: PlantType | None) -> None:
        self._plant_type = plant_type
        self._waiting: list[_Child] = []
        self.get_ready()

    def get_ready(self) -> None:
        if not self._waiting and (self._plant_type is None or is_warm(self._plant_type)):
            with suppress(SolverCrashError):  # the solve will say so
                self._waiting.append(_Child(self._plant_type))

    def __call__(self, plant: Plant, options: Options, *more: Any) -> Solution:
        with closing(self._take() or _Child()) as child:
            return child.solve(plant, options, *more)

    def close(self) -> None:
        if child := self._take():
            child.close()

    def _take(self) -> "_Child | None":
        """Two threads may ask at once."""
        with suppress(IndexError):
            return self._waiting.pop()
        return None


class _Child:
    """A process for one solve. Until it is given that, it loads the solver of a plant type, if it is told one.

    The job is not among the arguments: `start` would wait for ever for a child that dies before it has read them all.
    """

    def __init__(self, plant_type: PlantType | None = None) -> None:
        context = multiprocessing.get_context("spawn")
        (inbox, self._job_sender), (self._receiver, sender) = context.Pipe(duplex=False), context.Pipe(duplex=False)
        self._process = context.Process(target=_work, args=(inbox, sender, plant_type), daemon=True)
        with inbox, sender, _ctrl_c_held_back():
            try:
                self._process.start()
            except OSError as error:
                raise SolverCrashError(Solution(), f"The solver process could not be started: {error}") from error

    def solve(
        self,
        plant: Plant,
        options: Options,
        on_progress: Callable[[Solution], None] | None = None,
        start_from: Schedule | None = None,
        stop: Event | None = None,
    ) -> Solution:
        deadline, solution = monotonic() + options.time_limit, Solution()
        job = pickle.dumps((plant, options, start_from, deadline))
        Thread(target=_hand_over, args=(job, self._job_sender), daemon=True).start()
        while monotonic() < deadline + _GRACE_SECONDS and not (stop and stop.is_set()):
            try:
                if not self._receiver.poll(_POLL_SECONDS):  # on Windows it is this that finds the child gone
                    continue
                message = self._receiver.recv()
            except (EOFError, OSError):
                self._process.join(1)
                code = self._process.exitcode
                raise SolverCrashError(solution, f"The solver process ended with code {code}.") from None
            match message:
                case Solution():
                    solution = message
                    if on_progress:
                        on_progress(solution)
                case InputError():
                    raise message
                case _Failure():
                    raise SolverCrashError(solution, *message)
                case None:
                    break
        return solution

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self._receiver.close()


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """A child inherits this, and so is deaf to Ctrl+C while it starts, too."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # its first start would let the signal through again
    usual = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, usual)


def _hand_over(job: bytes, sender: Connection) -> None:
    with sender, suppress(OSError):  # the child has gone, as the other pipe will tell
        sender.send_bytes(job)


def _work(inbox: Connection, sender: Connection, plant_type: PlantType | None) -> None:
    """The child. It sends each Solution, and last None, an InputError or a _Failure."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    Thread(target=_end_with_parent, daemon=True).start()
    outbox = _Outbox(sender)
    try:
        collect_seldom()
        import_module("core.solvers.compiled")
        if plant_type is not None:
            with suppress(FileError):
                warm_up(plant_type)
        plant, options, start_from, deadline = pickle.loads(inbox.recv_bytes())
        # The monotonic clock is the machine's, so the child's start-up counts towards the limit.
        outbox.put(solve(plant, options.within(deadline - monotonic()), outbox.put, start_from))
        outbox.close(None)
    except InputError as refusal:
        outbox.close(refusal)
    except Exception as error:
        outbox.close(_Failure(traceback.format_exc(), load_failure(error)))


class _Outbox:
    """Sends the latest solution, skipping those that were overtaken, so that the search never waits for the pipe."""

    def __init__(self, sender: Connection) -> None:
        self._sender = sender
        self._latest: Solution | None = None
        self._open = True
        self._thread = Thread(target=self._deliver, daemon=True)
        self._thread.start()

    def put(self, solution: Solution) -> None:
        self._latest = solution

    def close(self, last_word: InputError | _Failure | None) -> None:
        self._open = False
        self._thread.join()
        self._sender.send(last_word)

    def _deliver(self) -> None:
        sent = None
        while self._open or self._latest is not sent:
            if self._latest is not sent:
                self._sender.send(sent := self._latest)
            sleep(_POLL_SECONDS)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        wait([parent.sentinel])
        os._exit(1)
