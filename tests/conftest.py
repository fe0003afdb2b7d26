import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.signatures import pytest_addoption, pytest_configure  # noqa: F401

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

DATA = Path(os.environ.get("FASTBTA_DATA", Path(__file__).parents[2] / "shared" / "data"))


@pytest.fixture(scope="session")
def data():
    """The folder of real networks, which are not part of the project."""
    if not (DATA / "index.tsv").exists():
        pytest.skip("no real networks: set FASTBTA_DATA to their folder")
    return DATA


@pytest.fixture(scope="session")
def expected(data):
    """The folder of reference results for the real networks."""
    folder = data.parent / "expected"
    if not folder.is_dir():
        pytest.skip("no reference results beside FASTBTA_DATA")
    return folder
