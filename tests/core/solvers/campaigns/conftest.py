import pytest

from core.solvers.engine import improver


@pytest.fixture(autouse=True)
def short_rounds(monkeypatch):
    """These plants are small."""
    monkeypatch.setattr(improver, "_ROUND", 200_000)
