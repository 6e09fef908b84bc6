"""Rolling the tables forward to now, so that what is left to plan is a plant like any other."""

from collections.abc import Collection

from core.planning.links import Job
from core.planning.rolling.campaigns import CampaignsRoll
from core.planning.rolling.lines import LinesRoll
from core.planning.rolling.network import NetworkRoll
from core.planning.rolling.process import ProcessRoll
from core.planning.rolling.roll import Roll, Rolled
from core.planning.rolling.stages import StagesRoll
from core.planning.rolling.tanks import TanksRoll
from core.plant import PlantType, Schedule, Tables, build_plant

__all__ = ["Rolled", "roll_forward"]

_ROLLS: dict[PlantType, type[Roll]] = {
    PlantType.STAGES: StagesRoll,
    PlantType.TANKS: TanksRoll,
    PlantType.LINES: LinesRoll,
    PlantType.NETWORK: NetworkRoll,
    PlantType.CAMPAIGNS: CampaignsRoll,
    PlantType.PROCESS: ProcessRoll,
}


def roll_forward(tables: Tables, schedule: Schedule, now: float, scrapped: Collection[Job] = ()) -> Rolled:
    """Carry what Actuals reports into the other tables, and pin the runs under way.

    Each report is marked as counted, so rolling again, today or tomorrow, counts nothing twice. The `scrapped`
    batches or orders go no further, and what they were for stays open.
    """
    plant = build_plant(tables)
    return _ROLLS[plant.type](tables, plant, schedule, now, scrapped).rolled()
