import pytest

from core.solvers.engine import local_search


@pytest.fixture(autouse=True)
def short_rounds(monkeypatch):
    """These plants are small."""
    monkeypatch.setattr(local_search, "_ROUND", 200_000)
