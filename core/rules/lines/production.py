"""The rules of a `lines` plant about its runs."""

from collections.abc import Iterator

from core.plant import TOLERANCE
from core.plant.words import duration, moment, quantity
from core.rules.lines.horizon import Site
from core.rules.lines.ledger import SUM_TOLERANCE, Ledger
from core.rules.violation import Violation, rule


@rule("Period")
def inside_period(ledger: Ledger) -> Iterator[Violation]:
    """A run lies inside one period."""
    for run in ledger.runs:
        period = ledger.horizon.periods[ledger.horizon.period_of(run)]
        if (outside := max(period.start - run.start, run.end - period.end)) > TOLERANCE:
            begins = moment(ledger.plant, run.start)
            message = f"{run.name} on {run.unit} from {begins} reaches {duration(outside)} beyond period {period.name}"
            yield Violation((run,), outside, message)


@rule("Base ready")
def base_ready(ledger: Ledger) -> Iterator[Violation]:
    """A product is not packed before its base is ready in that period."""
    for (base, _, period), runs in ledger.base_runs.items():
        for run in runs:
            early = ledger.horizon.ready(run.unit, run.product, period) - run.start
            if early > TOLERANCE and run.start >= ledger.horizon.periods[period].start - TOLERANCE:
                yield Violation((run,), early, f"{run.name} starts {duration(early)} before {base} is ready")


@rule("Base minimum")
def base_minimum(ledger: Ledger) -> Iterator[Violation]:
    """In each period and site that uses a base, at least its least quantity is packed."""
    for (base, site, period), runs in ledger.base_runs.items():
        short = ledger.horizon.base_in(base, site, period).min_quantity - sum(run.quantity for run in runs)
        if short > SUM_TOLERANCE:
            where = _place(ledger, site, period)
            yield Violation(tuple(runs), short, f"{quantity(ledger.plant, short)} too little {base} is packed{where}")


@rule("Base maximum")
def base_maximum(ledger: Ledger) -> Iterator[Violation]:
    """In each period and site, at most a base's largest quantity is packed."""
    for (base, site, period), runs in ledger.base_runs.items():
        excess = sum(run.quantity for run in runs) - ledger.horizon.base_in(base, site, period).max_quantity
        if excess > SUM_TOLERANCE:
            where = _place(ledger, site, period)
            yield Violation(tuple(runs), excess, f"{quantity(ledger.plant, excess)} too much {base} is packed{where}")


def _place(ledger: Ledger, site: Site, period: int) -> str:
    return f"{f' at {site}' if site else ''} in period {ledger.horizon.periods[period].name}"


RULES = (inside_period, base_ready, base_minimum, base_maximum)
