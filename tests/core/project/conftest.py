import pytest

from core.project import Project
from tests.core.project.samples import dairy


@pytest.fixture
def path(tmp_path):
    return tmp_path / "Dairy.batchwright"


@pytest.fixture
def project(path):
    with Project.create(path, dairy()) as project:
        yield project
