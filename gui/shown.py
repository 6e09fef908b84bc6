"""A plan on screen: one that has been through the checker."""

from dataclasses import dataclass
from enum import StrEnum

from core.plant import TOLERANCE
from core.reports import Report, report_on
from core.rules import Review
from core.rules.timeline import Timeline


class Verdict(StrEnum):
    BROKEN = "Breaks rules"
    STALE = "Out of date"
    VALID = "Keeps all rules"
    PROVEN = "Best possible"

    @property
    def role(self) -> str:
        """In the style sheet."""
        return {Verdict.BROKEN: "error", Verdict.STALE: "warning"}.get(self, "good")


@dataclass(frozen=True, slots=True)
class Shown:
    report: Report[Timeline]
    bound: float | None = None
    stale: bool = False

    @classmethod
    def of(cls, review: Review, bound: float | None = None, stale: bool = False) -> "Shown":
        return cls(report_on(review), bound, stale)

    @property
    def review(self) -> Review:
        return self.report.review

    @property
    def verdict(self) -> Verdict:
        if not self.review.valid:
            return Verdict.BROKEN
        if self.stale:
            return Verdict.STALE
        proven = self.bound is not None and self.review.score.objective - self.bound <= TOLERANCE
        return Verdict.PROVEN if proven else Verdict.VALID
