"""The rules of a `lines` plant, which makes lots period by period and counts its stock at each period's end."""

from core.rules.lines import production, supply
from core.rules.lines.ledger import Ledger


class LinesTimeline(Ledger):
    rules = (*production.RULES, *supply.RULES)
    changes_after_now = True


TIMELINE = LinesTimeline
