"""A solve in a child process, so that it can be stopped at once and a crash in native code costs no data."""

import multiprocessing
import os
import pickle
import signal
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from threading import Event, Thread
from time import monotonic, sleep
from typing import NamedTuple

from core.plant import InputError, Plant, Schedule
from core.solvers.loading import load_failure
from core.solvers.methods import solve
from core.solvers.solution import Options, Solution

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
    deadline = monotonic() + options.time_limit
    solution = Solution()
    with _child(pickle.dumps((plant, options, start_from, deadline))) as (child, receiver):
        while monotonic() < deadline + _GRACE_SECONDS and not (stop and stop.is_set()):
            try:
                if not receiver.poll(_POLL_SECONDS):  # on Windows it is this that finds the child gone
                    continue
                message = receiver.recv()
            except (EOFError, OSError):
                child.join(1)
                raise SolverCrashError(solution, f"The solver process ended with code {child.exitcode}.") from None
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


@contextmanager
def _child(job: bytes) -> Iterator[tuple[BaseProcess, Connection]]:
    """A child at work on the job, and the pipe that it reports through. It is killed after the block.

    The job is not among the arguments: `start` would wait for ever for a child that dies before it has read them all.
    """
    context = multiprocessing.get_context("spawn")
    (inbox, job_sender), (receiver, sender) = context.Pipe(duplex=False), context.Pipe(duplex=False)
    child = context.Process(target=_work, args=(inbox, sender), daemon=True)
    with inbox, sender, _ctrl_c_held_back():
        try:
            child.start()
        except OSError as error:
            raise SolverCrashError(Solution(), f"The solver process could not be started: {error}") from error
    Thread(target=_hand_over, args=(job, job_sender), daemon=True).start()
    try:
        yield child, receiver
    finally:
        child.kill()
        child.join()
        receiver.close()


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


def _work(inbox: Connection, sender: Connection) -> None:
    """The child. It sends each Solution, and last None, an InputError or a _Failure."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    Thread(target=_end_with_parent, daemon=True).start()
    outbox = _Outbox(sender)
    try:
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
