import logging

import pytest
from hypothesis import HealthCheck, settings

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
