"""A solve in a child process, so that it can be stopped at once and a crash in native code costs no data."""

import multiprocessing
import os
import signal
import traceback
from collections.abc import Callable
from multiprocessing.connection import Connection, wait
from threading import Event, Thread
from time import monotonic, sleep

from core.plant import InputError, Plant, Schedule
from core.solvers.methods import solve
from core.solvers.solution import Options, Solution

_POLL_SECONDS = 0.03
# How long past its limit a method gets to hand in what it has.
_GRACE_SECONDS = 0.25


class SolverCrashError(Exception):
    """The child process failed. `solution` is what it had found by then, and `details` is for the log."""

    def __init__(self, solution: Solution, details: str) -> None:
        super().__init__("The solver stopped unexpectedly. The best plan that it had found is kept.")
        self.solution = solution
        self.details = details


def solve_apart(
    plant: Plant,
    options: Options,
    on_progress: Callable[[Solution], None] | None = None,
    start_from: Schedule | None = None,
    stop: Event | None = None,
) -> Solution:
    """Like `solve`, but it returns on time whatever the method is doing. Raises SolverCrashError or InputError."""
    deadline = monotonic() + options.time_limit
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_work, args=(sender, plant, options, start_from, deadline), daemon=True)
    child.start()
    sender.close()
    solution = Solution()
    try:
        while monotonic() < deadline + _GRACE_SECONDS and not (stop and stop.is_set()):
            if not receiver.poll(_POLL_SECONDS):
                continue
            try:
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
                case str():
                    raise SolverCrashError(solution, message)
                case None:
                    break
        return solution
    finally:
        child.kill()
        child.join()
        receiver.close()


def _work(sender: Connection, plant: Plant, options: Options, start_from: Schedule | None, deadline: float) -> None:
    """The child. It sends each Solution, and last None, an InputError or a traceback."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    Thread(target=_end_with_parent, daemon=True).start()
    outbox = _Outbox(sender)
    try:
        # The monotonic clock is the machine's, so the child's start-up counts towards the limit.
        outbox.put(solve(plant, options.within(deadline - monotonic()), outbox.put, start_from))
        outbox.close(None)
    except InputError as refusal:
        outbox.close(refusal)
    except Exception:
        outbox.close(traceback.format_exc())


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

    def close(self, last_word: InputError | str | None) -> None:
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
