"""One run of the `solve` command, watched from outside. It needs Linux or macOS."""

import json
import os
import signal
import subprocess
import sys
from dataclasses import dataclass
from math import inf
from pathlib import Path
from time import monotonic

from benchmarks.cases import ROUNDING

MAIN = Path(__file__).resolve().parents[1] / "main.py"


@dataclass(frozen=True, slots=True)
class Trial:
    objective: float
    """Infinity without a plan."""
    bound: float
    history: list[tuple[float, float]]
    """(seconds from the start of the process, objective) of each better plan."""
    seconds: float
    megabytes: float
    """The peak of the larger of the command and its solver process."""

    def seconds_to(self, figure: float = inf) -> float:
        return next((seconds for seconds, objective in self.history if objective <= figure + ROUNDING), inf)

    def objective_at(self, moment: float) -> float:
        return min((objective for seconds, objective in self.history if seconds <= moment), default=inf)

    @property
    def gap(self) -> float:
        return 1.0 if self.objective == inf else (self.objective - self.bound) / (self.objective or 1)


def run_trial(plant: Path, out: Path, flags: list[str], stop_at: float | None = None) -> Trial:
    out.unlink(missing_ok=True)
    began, history = monotonic(), []
    command = [sys.executable, str(MAIN), "solve", str(plant), "--out", str(out), "--log", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        for line in process.stdout or ():
            if "\t" in line:
                history.append((monotonic() - began, float(line.split("\t")[1])))
                if stop_at is not None and history[-1][1] <= stop_at + ROUNDING:
                    os.kill(process.pid, signal.SIGINT)
                    stop_at = None
        *_, usage = os.wait4(process.pid, 0)
    seconds, megabytes = monotonic() - began, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    result = json.loads(out.read_text(encoding="utf-8")) if out.exists() else {}
    objective = inf if result.get("objective") is None else result["objective"]
    return Trial(objective, result.get("bound") or 0.0, history, seconds, megabytes)
