"""Recording what the floor has done."""

from collections.abc import Iterable, Iterator, Sequence

from core.planning.editor import Editor
from core.planning.reported import Reported
from core.plant import TOLERANCE, Run, Schedule, Tables, build_plant
from core.plant.grouping import grouped
from core.plant.records import Actual
from core.plant.words import moment, quantity


def actual_of(run: Run, *, finished: bool = True) -> Actual:
    """The report that a run went as planned."""
    return Actual(
        order=run.order,
        product=run.product,
        batch=run.batch,
        step=run.step,
        unit=run.unit,
        start=run.start,
        end=run.end if finished else None,
        quantity=run.quantity,
    )


def record_actuals(tables: Tables, reports: Iterable[Actual], schedule: Schedule | None = None) -> Tables:
    """Add reports. One that corrects an earlier report takes that row's place, unless the row has been counted.

    With the `schedule` that was worked to, a batch's step can be reported in parts, as an order's always can.
    """
    editor = Editor(tables, plant := build_plant(tables))
    reports = list(reports)
    corrections = dict(_corrections(Reported(plant, schedule or Schedule()), reports))
    rows = iter(range(len(plant.actuals)))

    def revised(old: Actual) -> list[Actual]:
        new = corrections.get(next(rows))
        return [old if new is None or old.counted else reports[new]]

    editor.revise("actuals", revised)
    placed = set(corrections.values())
    editor.add("actuals", sorted((new for n, new in enumerate(reports) if n not in placed), key=lambda new: new.start))
    build_plant(editor.tables)
    return editor.tables


def corrections_too_late(tables: Tables, reports: Sequence[Actual]) -> list[str]:
    """A sentence for each report that gives another quantity for a run that replanning has already counted."""
    plant = build_plant(tables)
    pairs = ((plant.actuals[row], reports[n]) for row, n in _corrections(Reported(plant, Schedule()), reports))
    return [
        f"{old.order or old.product} on {old.unit} from {moment(plant, old.start)} is already counted as "
        f"{quantity(plant, old.quantity)}, not {quantity(plant, new.quantity)}. Correct the order or the stock."
        for old, new in pairs
        if old.counted and abs(old.quantity - new.quantity) > TOLERANCE
    ]


def _corrections(reported: Reported, reports: Sequence[Actual]) -> Iterator[tuple[int, int]]:
    """(row of Actuals, position of the report that corrects it): first by time and unit, then by quantity."""
    actuals = reported.plant.actuals
    rows = grouped(range(len(actuals)), lambda row: reported.subject(actuals[row]))
    for subject, positions in grouped(range(len(reports)), lambda n: reported.subject(reports[n])).items():
        olds, elsewhen = rows.get(subject, []), []
        for n in positions:
            row = next((row for row in olds if reported.overlap(actuals[row], reports[n])), None)
            if row is None:
                elsewhen.append(n)
            else:
                olds.remove(row)
                yield row, n
        olds = [row for row in olds if not actuals[row].counted]
        for n in elsewhen:
            if olds and not _is_further_part(reported, [actuals[row] for row in olds], reports[n]):
                olds.sort(key=lambda row: (actuals[row].end is not None, abs(actuals[row].start - reports[n].start)))
                yield olds.pop(0), n


def _is_further_part(reported: Reported, olds: Sequence[Actual], new: Actual) -> bool:
    """A step that is reported in full has no further part."""
    return sum(old.quantity for old in olds) < reported.size_of(new) - TOLERANCE and reported.adds_to(olds, new)
