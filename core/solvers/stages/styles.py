"""The settings of the local search for each kind of plant, as the benchmark has tuned them."""

from dataclasses import dataclass, replace

from core.plant import Objective
from core.solvers.stages.encoding import Encoding
from core.solvers.stages.kernel.layout import NEVER, Array

# The share of a delay to the units, part of the way through a plan, that is expected to reach its end.
_FORESIGHT = 0.3


@dataclass(frozen=True, slots=True, kw_only=True)
class Style:
    """How to search. The temperature falls from `hot` to `cold`, in typical tasks' hours."""

    hot: float
    cold: float
    reach: int
    """How many places a move may go."""
    work_weight: float = 0.3
    """The weight of the units' mean busy time, beside the objective."""
    finish_weight: float = 0.0
    """The weight of the units' mean finishing time."""
    order_share: float = 0.0
    """Of step-level moves, those that take the order's later steps along."""
    campaign_share: float = 0.0
    """Of moves, those that take a whole campaign."""
    choice_share: float = 0.2
    """Of the other moves, those that only change a task's unit or its waiting."""
    exchange_share: float = 0.0
    """Those in which two units exchange their tasks."""
    stretch_share: float = 0.0
    """Those in which two stretches of the list change places."""
    patience: float = NEVER
    """By how many typical hours a move may seem to fall short before its timing is given up."""
    moves_to_settle: float = NEVER
    """What one plan needs, over the square of the orders. Where there is time for more, several plans compete."""
    tenure: float = 0.0
    """For tabu search: how long a moved task rests, as a share of the critical path."""


def order_style(encoding: Encoding) -> Style:
    """For a list of whole orders. The more orders a family has, the more its campaigns move as one."""
    plant, untied = encoding.plant, encoding.shop.terms["untied"][0]
    per_family = len(plant.orders) / len({plant.family(order.product) for order in plant.orders})
    campaigns = min(0.7, (0.7 if untied else 0.3) * (per_family - 1))
    style = Style(
        hot=0.3,
        cold=0.05,
        reach=min(max(30, len(plant.orders) // 6), 100),
        finish_weight=0.5,
        exchange_share=0.12 * (1 - campaigns),
        stretch_share=0.2 * (1 - campaigns),
        patience=0.45,
        moves_to_settle=450,
        campaign_share=campaigns if plant.changeovers or plant.settings.min_campaign else 0.0,
    )
    if not untied:
        style = replace(style, cold=0.08, work_weight=0.1, finish_weight=0.2, choice_share=0.3)
    match plant.settings.objective:
        case Objective.COST:
            return replace(style, work_weight=0.0, finish_weight=0.1)
        case Objective.LATENESS:
            return replace(style, hot=0.5 if untied else 1.5)
    return style


def step_style(encoding: Encoding) -> Style:
    """For a list of single steps, which starts from a good plan and must not melt it."""
    style = Style(hot=0.07, cold=0.015, reach=5, finish_weight=0.7, order_share=0.6, patience=0.3)
    if not encoding.shop.terms["untied"][0]:
        return replace(style, reach=20, work_weight=0.1, finish_weight=0.2, choice_share=0.6)
    if encoding.plant.settings.objective == Objective.COST:
        return replace(style, hot=0.16, cold=0.03, work_weight=0.0, finish_weight=0.1, choice_share=0.05)
    return style


def tabu_style(encoding: Encoding) -> Style:
    """With no choice of units there are fewer moves, and a long rest would forbid the good ones."""
    return Style(hot=0.02, cold=0.02, reach=30, work_weight=1.0, tenure=1.2 if encoding.has_choices else 0.6)


def set_dial(encoding: Encoding, dial: Array, style: Style) -> None:
    """For a fresh search; the temperature is left at 0."""
    per_unit = encoding.hour_worth / len(encoding.shop.units)
    dial["work_weight"], dial["finish_weight"] = style.work_weight * per_unit, style.finish_weight * per_unit
    for name in ("reach", "order_share", "campaign_share", "choice_share", "tenure", "exchange_share", "stretch_share"):
        dial[name] = getattr(style, name)
    dial["outlook_weight"] = (_FORESIGHT + style.finish_weight) * per_unit
    dial["patience"] = style.patience * encoding.typical_hours * encoding.hour_worth
    dial["temperature"], dial["penalty"], dial["best"] = 0.0, 3 * encoding.hour_worth, NEVER
