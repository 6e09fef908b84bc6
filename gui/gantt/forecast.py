"""What a drag would come to, in words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from core.planning import Drop, Preview
from core.plant import Run, words
from core.reports import report_on
from core.rules import Review, Violation
from core.rules.timeline import Transition
from gui import formats

_MOST_RULES_NAMED = 3


@dataclass(frozen=True)
class Forecast:
    before: Review
    units: Sequence[str]
    pinned: bool
    push: bool
    preview: Preview
    drop: Drop | None = None
    """The whole outcome, once there has been time to work it out."""

    def moved_to(self, preview: Preview) -> "Forecast":
        return replace(self, preview=preview, drop=None)

    def ending_in(self, drop: Drop) -> "Forecast":
        return replace(self, drop=drop)

    @cached_property
    def broken(self) -> list[Violation]:
        """Until the outcome is known, a clash with a run that may yet be pushed away does not count."""
        held = {*self.preview.runs, *self.in_hand}
        if self.drop is None:
            return [found for found in self.preview.violations if not self.push or held.issuperset(found.runs)]
        return newly_broken(self.before, self.drop.review, held)

    @cached_property
    def shifted(self) -> list[Run]:
        """The other runs that would move, at their new places."""
        if self.drop is None or not self.drop.pushed:
            return []
        known = {(run.unit, run.start) for run in (*self.before.schedule.runs, *self.preview.runs)}
        return [run for run in self.drop.review.schedule.runs if (run.unit, run.start) not in known]

    @cached_property
    def lines(self) -> list[tuple[str, str]]:
        """(text, the theme's colour for it)."""
        plant, lead = self.before.plant, self.preview.runs[0]
        lines = [
            (f"{lead.name} on {lead.unit}, {words.quantity(plant, lead.quantity)}", "ink"),
            (f"{formats.moment(plant, lead.start)} to {formats.moment(plant, lead.end)}", "ink"),
        ]
        if self.pinned:
            lines.append(("Its time is pinned. Unpin it to move it in time.", "warning"))
        lines += ((text, "muted") for text in self._about_neighbours())
        if self.drop and self.drop.pushed:
            lines.append((f"Pushes {words.counted(self.drop.pushed, 'run')} along", "muted"))
        if self.drop:
            lines += list(figure_changes(self.before, self.drop.review)) or [("The figures stay as they are", "muted")]
        lines += ((str(found), "error") for found in self.broken[:_MOST_RULES_NAMED])
        if (more := len(self.broken) - _MOST_RULES_NAMED) > 0:
            lines.append((f"… and {words.counted(more, 'more broken rule')}", "error"))
        return lines

    @cached_property
    def changeovers(self) -> Sequence[Transition]:
        """Into and out of the runs in hand. Pushing may give them other neighbours than those under the pointer."""
        if self.drop is None:
            return self.preview.changeovers
        held = self.drop.runs
        units = {run.unit for run in held}
        near = (gap for gap in self.drop.review.timeline.transitions if gap.after.unit in units)
        return [gap for gap in near if gap.before in held or gap.after in held]

    @property
    def in_hand(self) -> Sequence[Run]:
        return self.drop.runs if self.drop else self.preview.runs

    def _about_neighbours(self) -> Iterator[str]:
        lead, (before, after) = self.in_hand[0], (self.drop or self.preview).neighbours
        gaps = {gap.after: gap for gap in self.changeovers if gap.changeover.time}
        for word, other, gap in (("After", before, gaps.get(lead)), ("Before", after, after and gaps.get(after))):
            work = gap and f"{'cleaning' if gap.after.cleaning else 'changeover'} {words.duration(gap.changeover.time)}"
            if other:
                name = f"{other.order}, {other.product}" if other.order else other.product
                yield f"{word} {name}{f', batch {other.batch}' if other.batch else ''}{f': {work}' if work else ''}"
            elif gap:
                yield f"{word} {gap.from_product}: {work}"


def newly_broken(before: Review, after: Review, held: set[Run]) -> list[Violation]:
    """What the runs in hand break, then what else is broken that was not."""
    old = set(map(str, before.violations))
    own = [found for found in after.violations if not held.isdisjoint(found.runs)]
    return own + [found for found in after.violations if held.isdisjoint(found.runs) and str(found) not in old]


def figures_sentence(before: Review, after: Review) -> str:
    """For the end of a message."""
    return "".join(f" {text}." for text, _ in figure_changes(before, after))


def figure_changes(before: Review, after: Review) -> Iterator[tuple[str, str]]:
    """(text, "good" or "warning") for each headline figure that differs. Less is better in all of them."""
    for old, new in zip(report_on(before).figures(), report_on(after).figures(), strict=False):
        if old.label == new.label and abs(change := new.value - old.value) >= 0.005:
            by = formats.figure_text(new._replace(value=abs(change)))
            text = f"{new.label} {formats.figure_text(new)} ({'+' if change > 0 else '−'}{by})"
            yield text, "warning" if change > 0 else "good"
