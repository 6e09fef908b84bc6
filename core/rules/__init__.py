"""The checker and the score: one named function per rule."""

from core.rules.checker import Review, Score, check
from core.rules.violation import Violation

__all__ = ["Review", "Score", "Violation", "check"]
