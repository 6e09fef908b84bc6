"""The settings of the local search for each kind of plant, as the benchmark has tuned them."""

from dataclasses import dataclass, replace

from core.solvers.engine.encoding import Encoding
from core.solvers.engine.kernel.layout import NEVER, NONE, Array


@dataclass(frozen=True, slots=True, kw_only=True)
class Style:
    """How to search. The temperature falls from `hot` to `cold`, in units of `scale`."""

    hot: float
    cold: float
    scale: float
    reach: int
    """How many places a move may go."""
    work_weight: float = 0.3
    """The weight of the units' mean busy time, beside the objective."""
    finish_weight: float = 0.0
    """The weight of the units' mean finishing time."""
    job_share: float = 0.0
    """Of step-level moves, those that take the order's later steps along."""
    campaign_share: float = 0.0
    """Of moves, those that take a whole campaign."""
    choice_share: float = 0.2
    """Of the other moves, those that only change a task's unit or its waiting."""
    exchange_share: float = 0.0
    """Those in which two units exchange their tasks."""
    stretch_share: float = 0.0
    """Those in which two stretches of the list change places."""
    queue_share: float = 0.0
    """Of all moves, those that keep to the queues of the last units."""
    dispatch_share: float = 0.0
    """Of those, the moves that dispatch a part of the list afresh; `stretch_share` of them, all of the rest."""
    kept_queue: int = NONE
    """A last unit whose sequence those moves leave alone, and which dispatching favours at first."""
    breaks_campaigns: bool = False
    """Whether it lets a unit wait within a campaign that is to be unbroken, which makes a move far quicker."""
    patience: float = NEVER
    """By how many units of `scale` a move may seem to fall short before its timing is given up."""
    warm_patience: float = 0.0
    """And by how many times the temperature."""
    foresight: float = 0.3
    """The share of a delay to the units, part of the way through a plan, that is expected to reach its end."""
    unrest: float = 0.0
    """Until a plan is valid, the least temperature, in the penalty of a typical task's hours."""
    run_weight: float = 0.0
    """The weight of each run that is formed, in units of `scale`."""
    moves_to_settle: float = NEVER
    """What one plan needs, over the square of the orders. Where there is time for more, several plans compete."""
    tenure: float = 0.0
    """For tabu search: how long a moved task rests, as a share of the critical path."""
    anywhere: bool = False
    """And whether it also makes the moves that cannot shorten that path, which shake up a flow shop's long blocks."""


def job_style(encoding: Encoding) -> Style:
    """For a list of whole orders. The more orders a family has, the more its campaigns move as one."""
    plant, untied = encoding.plant, encoding.instance.terms["untied"][0]
    per_family = len(plant.orders) / len({plant.family(order.product) for order in plant.orders})
    campaigns = min(0.7, (0.7 if untied else 0.3) * (per_family - 1))
    style = Style(
        hot=0.3,
        cold=0.05,
        scale=_typical_worth(encoding),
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
    if encoding.problem.weights.lateness:
        return replace(style, hot=0.5 if untied else 1.5)
    return replace(style, work_weight=0.0, finish_weight=0.1) if encoding.problem.weights.cost else style


def tight_style(encoding: Encoding) -> Style:
    """For whole orders where no valid plan comes easily: warmer, as faults weigh ever more, and with smaller moves."""
    style = job_style(encoding)
    return replace(
        style, hot=max(1.0, style.hot), cold=0.3, reach=min(style.reach, 40), campaign_share=style.campaign_share / 2
    )


def step_style(encoding: Encoding) -> Style:
    """For a list of single steps, which starts from a good plan and must not melt it."""
    style = Style(
        hot=0.07, cold=0.015, scale=_typical_worth(encoding), reach=5, finish_weight=0.7, job_share=0.6, patience=0.3
    )
    if not encoding.instance.terms["untied"][0]:
        return replace(style, reach=20, work_weight=0.1, finish_weight=0.2, choice_share=0.6)
    if encoding.problem.weights.cost and not encoding.problem.weights.lateness:
        return replace(style, hot=0.16, cold=0.03, work_weight=0.0, finish_weight=0.1, choice_share=0.05)
    return style


def tabu_style(encoding: Encoding) -> Style:
    """A shorter rest lets the search go round in circles, and a longer one forbids the good moves."""
    has_changeovers = encoding.instance.terms["has_changeovers"][0]
    return Style(
        hot=0.02,
        cold=0.02,
        scale=_typical_worth(encoding),
        reach=30 if has_changeovers else 100,
        work_weight=1.0,
        tenure=0.5 if has_changeovers else 0.8,
    )


def group_style(encoding: Encoding, scale: float) -> Style:
    """For a list of demands. `scale` is about what the plan could at most gain on each.

    Here `campaign_share` is of the moves that take whole groups, `exchange_share` of those that take a clan's groups
    along, and `job_share` of those that take the units of the groups that they meet.
    """
    return Style(
        hot=0.3,
        cold=0.03,
        scale=scale,
        reach=30,
        work_weight=0.03,
        finish_weight=0.03,
        choice_share=0.35,
        campaign_share=0.6,
        exchange_share=0.3,
        job_share=0.3,
        stretch_share=0.2,
        patience=4.0,
        warm_patience=4.0,
        foresight=0.2,
        unrest=0.3,
        run_weight=0.015,
    )


def queue_style(encoding: Encoding, hot: float) -> Style:
    """For the lots of a make-and-pack plant."""
    return replace(
        group_style(encoding, 1.5 * _typical_worth(encoding)),
        hot=hot,
        cold=0.03 * hot,
        reach=20,
        work_weight=0.0,
        finish_weight=0.15,
        queue_share=0.9,
        dispatch_share=0.45,
        stretch_share=0.15,
        choice_share=0.8,
        patience=0.5,
        foresight=1.0,
        unrest=0.1,
        run_weight=0.03,
    )


def _typical_worth(encoding: Encoding) -> float:
    return encoding.hour_worth * encoding.typical_hours


def set_params(encoding: Encoding, params: Array, style: Style) -> None:
    """For a fresh search; the temperature is left at 0."""
    for name in set(params.dtype.names).intersection(Style.__slots__):
        params[name] = getattr(style, name)
    per_unit = encoding.hour_worth / len(encoding.instance.units)
    params["work_weight"], params["finish_weight"] = style.work_weight * per_unit, style.finish_weight * per_unit
    params["outlook_weight"] = (style.foresight + style.finish_weight) * per_unit
    params["patience"], params["run_weight"] = style.patience * style.scale, style.run_weight * style.scale
    params["one_group"] &= not style.breaks_campaigns
    params[["temperature", "penalty", "best", "best_changeovers"]] = 0.0, 3 * encoding.hour_worth, NEVER, NEVER
