"""The rules of a `process` plant, where batches go through steps and vessels, and supply each other and orders."""

from core.rules.process import flow, supply
from core.rules.process.batches import BatchTimeline


class ProcessTimeline(BatchTimeline):
    rules = (*flow.RULES, *supply.RULES)


TIMELINE = ProcessTimeline
