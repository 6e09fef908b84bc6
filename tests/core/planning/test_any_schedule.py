"""An imported or edited plan may hold anything. It is still checked, shown, explained, dragged and exported."""

from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from core.planning import Drag, close_gaps, compare, explain_order, explain_run, join, pin, split, time_split
from core.plant import InputError
from core.reports import report_on
from core.rules import check
from core.sheets.export import write_plan
from tests.core.planning.samples import EVERY_TYPE, moulds, process


@st.composite
def mangled(draw, desk):
    """Some of a valid plan's runs, each with a few fields of another run, or of none."""
    runs = desk.schedule.runs
    strange = {
        "product": "?",
        "unit": "?",
        "start": -2,
        "end": 90,
        "quantity": 0,
        "step": 4,
        "order": "?",
        "batch": "?",
    }
    fields = {name: st.sampled_from([value, *(getattr(run, name) for run in runs)]) for name, value in strange.items()}
    changes = st.lists(st.sampled_from(list(fields)), max_size=2).flatmap(
        lambda names: st.fixed_dictionaries({name: fields[name] for name in names})
    )
    chosen = draw(st.lists(st.tuples(st.sampled_from(runs), changes), min_size=1, max_size=10))
    return check(desk.plant, replace(desk.schedule, runs=tuple(replace(run, **changed) for run, changed in chosen)))


@pytest.mark.parametrize("sample", [*EVERY_TYPE, process, moulds])
@given(st.data())
def test_the_desk_takes_any_schedule(sample, data):
    desk = sample()
    review = data.draw(mangled(desk))
    report, runs = report_on(review), review.schedule.runs
    listings = (*report.listings(), time_split(review), *compare(desk.review, review).listings)
    assert all(len(row) == len(listing.columns) for listing in listings for row in listing.rows)
    assert all(set(violation.runs) <= set(runs) for violation in review.violations)
    assert all(explain_order(review, name).summary.startswith(name) for name in desk.plant.order)
    for run in runs:
        assert ("Unit", run.unit) in report.details(run)
        assert report.phases(run)
        assert explain_run(review, run).summary.startswith(run.name)
    drag = Drag(review, runs[:1])
    start = drag.snap(runs[0].start + 3, runs[0].unit, reach=0.5)
    assert drag.preview(start).runs[0].product == runs[0].product
    assert len(drag.drop(start).review.schedule.runs) == len(runs)
    for edit in (
        lambda: split(desk.tables, review, runs[0], runs[0].quantity / 2),
        lambda: join(desk.tables, review, runs[:2]),
        lambda: close_gaps(review),
    ):
        with suppress(InputError):
            assert edit().review.plant.ordered == pytest.approx(desk.plant.ordered)
    assert pin(desk.tables, review, runs[:1])["pins"]


@pytest.mark.parametrize("sample", EVERY_TYPE)
@settings(max_examples=4)
@given(st.data())
def test_any_schedule_is_exported(tmp_path_factory, sample, data):
    path = tmp_path_factory.mktemp("plan") / "plan.xlsx"
    write_plan(review := data.draw(mangled(sample())), path)
    header_rows = 1 if review.valid else 2
    assert load_workbook(path)["Runs"].max_row == header_rows + len(review.schedule.runs)
