import logging

import pytest
from hypothesis import HealthCheck, settings

from trainpath.engine.simulation import studies_journal

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


class _Fail(logging.Handler):
    def emit(self, record):
        pytest.fail(record.getMessage())


# For users the checker is a safety net behind the kernels. In a test, needing it is a fault.
logging.getLogger("trainpath.engine").addHandler(_Fail(logging.WARNING))


@pytest.fixture(autouse=True)
def _own_journal(monkeypatch, tmp_path):
    """A study that a test stops leaves nothing in the user's cache."""
    monkeypatch.setattr(studies_journal, "folder", lambda: tmp_path / "studies")
