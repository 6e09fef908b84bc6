from core.plant import Schedule
from core.reports import report_on
from core.reports.shapes import Activity, Phase
from core.rules import check
from tests.core.rules.test_campaigns import batch, dairy

RUNS = (*batch("1", ["V1", "V2"], 0, 4, 80), *batch("2", ["V1", "V2"], 4, 9, 40))


def report():
    return report_on(check(dairy("dedicated", "O1,Curd,120"), Schedule(RUNS)))


def test_a_campaign_shows_its_teams_batches_and_bottleneck():
    assert report().campaigns().rows == [["Curd", "V1 + V2 → D", 80, 2, 120, "Step 1 (Vat)", "Step 1 (Vat)", 10]]


def test_batches_are_listed_as_they_start():
    assert [row[1:5] for row in report().batches().rows] == [["1", 80, 0, 5], ["2", 40, 4, 10]]


def test_a_run_shows_its_share_of_the_batch_and_its_wait():
    details = dict(report().details(RUNS[3]))
    # V1 holds 50 of the team's 80, so 25 of this batch of 40.
    assert (details["Team"], details["In this unit"], details["Waits for the next step"]) == ("V1 + V2", "25", "1 h")
    assert report().phases(RUNS[3]) == [Phase(4, 8, Activity.RUNNING), Phase(8, 9, Activity.WAITING)]
