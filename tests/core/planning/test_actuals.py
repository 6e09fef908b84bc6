from dataclasses import replace

from core.planning import actual_of, record_actuals, record_as_planned
from core.plant import build_plant
from tests.core.planning import samples


def test_what_follows_a_late_report_is_not_taken_to_have_gone_on_time():
    desk = samples.stages()
    late = record_actuals(desk.tables, [actual_of(replace(desk.find("Mixer", 0), end=3.5))])
    reports = build_plant(record_as_planned(late, desk.schedule, 5)).actuals
    # A is packed from 3.5, not from 2, and so is not finished. B follows an hour's changeover.
    assert [(it.order, it.unit, it.start, it.end) for it in reports[1:]] == [
        ("A", "Packer", 3.5, None),
        ("B", "Mixer", 4.5, None),
    ]
