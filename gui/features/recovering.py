"""Offering the best plan of a solve that never finished."""

from functools import partial

from core.project import Plan, Project, Scenario
from gui.main_window import MainWindow
from gui.prompts.messages import tell


def offer_checkpoints(window: MainWindow) -> None:
    """A plan that is neither taken nor discarded is offered again next time, or until its scenario is solved."""
    project = window.document.project
    if project is None:
        return
    found = {scenario: plan for scenario in project.scenarios() if (plan := project.checkpoint(scenario.id))}
    if not found:
        return
    message = tell(
        window,
        "A solve was cut short",
        "Batchwright ended while it was solving, but had saved the best plan so far.",
        [scenario.name for scenario in found] if len(project.scenarios()) > 1 else (),
        "Use that plan",
    )
    message.accepted.connect(lambda: window.document.perform(partial(_take, found)))
    message.add_choice("Discard it", lambda: window.document.perform(partial(_discard, found)))


def _take(found: dict[Scenario, Plan], project: Project) -> None:
    for scenario, plan in found.items():
        project.change("Recover the plan", scenario.id, plan=plan)


def _discard(found: dict[Scenario, Plan], project: Project) -> None:
    for scenario in found:
        project.keep_checkpoint(None, scenario.id)
