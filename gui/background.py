"""Work that is done off the main thread, with its outcome handed back on it."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QThread, Signal

T = TypeVar("T")


class _Job(QThread):
    def __init__(
        self, work: Callable[[], Any], done: Callable[[Any], object], failed: Callable[[Exception], object], note: str
    ) -> None:
        super().__init__()
        self.note = note
        self._work, self._done, self._failed = work, done, failed
        self._outcome: Callable[[], object] | None = None

    def run(self) -> None:
        try:
            result = self._work()
            self._outcome = lambda: self._done(result)
        except Exception as error:
            failure = error
            self._outcome = lambda: self._failed(failure)

    def deliver(self) -> None:
        self.wait()
        if self._outcome:
            self._outcome()


class Background(QObject):
    """Keeps each thread alive until it has ended."""

    changed = Signal()
    failed = Signal(Exception)
    """A job without a handler of its own has raised."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs: list[_Job] = []

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    @property
    def note(self) -> str:
        """What is being done, for the status bar."""
        return next((job.note for job in self._jobs if job.note), "")

    def start(
        self,
        work: Callable[[], T],
        done: Callable[[T], object],
        note: str = "",
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        """`work` must not touch widgets. `done` or `failed` is then called on the main thread."""
        job = _Job(work, done, failed or self.failed.emit, note)
        self._jobs.append(job)
        job.finished.connect(self._collect)
        job.start()
        self.changed.emit()

    def finish(self) -> None:
        """Wait for every job, and hand over its outcome."""
        while self._jobs:
            self._end(self._jobs[0])

    def _collect(self) -> None:
        if (job := self.sender()) in self._jobs and isinstance(job, _Job):
            self._end(job)

    def _end(self, job: _Job) -> None:
        self._jobs.remove(job)
        self.changed.emit()
        job.deliver()
