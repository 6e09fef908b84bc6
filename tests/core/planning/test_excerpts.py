from core.planning.excerpts import CAMPAIGN_RULES, NEIGHBOUR_RULES
from core.planning.remedies import REMEDIES
from core.plant import PlantType
from core.rules.checker import rules_of


def test_every_rule_that_the_desk_names_exists():
    named = {*NEIGHBOUR_RULES, *CAMPAIGN_RULES, *(name for remedy in REMEDIES for name in remedy.rules)}
    assert named - {rule.name for plant_type in PlantType for rule in rules_of(plant_type)} == set()
