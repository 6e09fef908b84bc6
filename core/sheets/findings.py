"""What an import has to tell the planner, and to ask."""

from dataclasses import dataclass, field

from core.plant import Problem
from core.sheets.mapping import Question


@dataclass(slots=True)
class Findings:
    problems: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    explained: set[str | tuple[str, str | None]] = field(default_factory=set)
    """Places, and (table, column) pairs, whose fault has been named: the inspection need not name it again."""

    def refuse(self, place: str, message: str) -> None:
        self.problems.append(Problem(message, place=place))
        self.explained.add(place)

    def warn(self, place: str | None, message: str) -> None:
        self.problems.append(Problem(message, warning=True, place=place))

    def ask(self, place: str, question: Question, remedy: str = "") -> None:
        """The question is also a problem, for where there is no one to answer it."""
        self.questions.append(question)
        report = self.refuse if question.assumed is None else self.warn
        report(place, f"{question.text} {remedy}".strip())
