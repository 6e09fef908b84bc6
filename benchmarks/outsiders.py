"""The referee and the baselines: programs that share no code with the product."""

import subprocess
import sys
from math import ceil, inf
from pathlib import Path

from benchmarks.cases import Case

_BASELINES = {
    "stages": "peer_pyjobshop.py",
    "process": "dispatch.py",
    "tanks": "plain_cp.py",
    "campaigns": "plain_cp.py",
    "lines": "plain_milp.py",
    "network": "plain_milp.py",
}


def refereed(shared: Path, case: Case, schedule: Path) -> float:
    """The objective by the referee; infinity if it finds a broken rule."""
    command = [sys.executable, str(shared / "referee.py"), str(case.folder), str(schedule)]
    verdict = subprocess.run(command, capture_output=True, text=True, check=False)
    return inf if verdict.returncode else float(verdict.stdout.split()[-1])


def baseline(shared: Path, python: str, case: Case, seconds: float, out: Path, horizon: float) -> float:
    """The objective of the baseline's plan. The network model has to be told a horizon, in whole hours."""
    out.unlink(missing_ok=True)
    command = [
        python,
        str(shared / "baselines" / _BASELINES[case.plant_type]),
        str(case.folder),
        *((str(out), str(seconds)) if case.plant_type == "process" else (str(seconds), str(out))),
    ]
    if case.plant_type == "network":
        command.append(str(ceil(min(horizon, 1000))))
    ran = subprocess.run(command, capture_output=True, text=True, check=False)
    if "ModuleNotFoundError" in ran.stderr:
        sys.exit(f"The baseline cannot run: {ran.stderr.splitlines()[-1]}")
    return refereed(shared, case, out) if out.exists() else inf
