import os
from tempfile import TemporaryDirectory

import matplotlib.font_manager  # builds its cache now, and not with a notice inside a notebook
import pytest
from hypothesis import HealthCheck, settings

import relkit
from relkit.messages import Notation, write_in

matplotlib.use("agg")
# Set here so that notebooks' kernels inherit it, and never meet the user's own progress.
_PRACTICE = TemporaryDirectory()
os.environ["RELKIT_PROGRESS"] = os.path.join(_PRACTICE.name, "progress.json")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=80,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _rk(doctest_namespace):
    doctest_namespace["rk"] = relkit


@pytest.fixture(autouse=True)
def _usual_notation():
    """A test or an example that sets a notation leaves the next one the default."""
    yield
    write_in(Notation())
